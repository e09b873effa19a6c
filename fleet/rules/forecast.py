"""When a meter will reach a value."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from operator import attrgetter
from statistics import median

from fleet.rules.consistency import Point

HALF_LIFE_DAYS = 75
OWN_USE_DAYS = 28
"""Readings over a shorter time do not show a vehicle's own use."""
_PERIOD_DAYS = 30
_MEMORY_DAYS = 720
_HORIZON_DAYS = 36_500
_DAY = attrgetter("day")


def daily_rate(points: Sequence[Point]) -> float | None:
    """Use per day: the mean over 30-day periods, each weighted by 0.5 ** (age / half-life) * sqrt(its use per day).

    The root makes a lay-up count for little, since lay-ups end. Periods make that independent of how often the meter
    is read: a weekend is no lay-up. None without two days to compare.

    >>> round(daily_rate([Point(date(2025, 1, 1), 1000), Point(date(2025, 1, 11), 3000)]))
    200
    """
    if not _span_days(points):
        return None
    total = weights = 0.0
    for age, days, rate in _periods(points):
        weight = days * 0.5 ** (age / HALF_LIFE_DAYS) * math.sqrt(rate)
        total += weight * rate
        weights += weight
    return round(total / weights, 9) if weights else 0.0


def is_new(points: Sequence[Point]) -> bool:
    """Whether the meter has been read, but not for long enough."""
    return bool(points) and _span_days(points) < OWN_USE_DAYS


def class_rate(meters: Iterable[Sequence[Point]]) -> float | None:
    """The median use of those meters that have shown any."""
    rates = [rate for points in meters if not is_new(points) and (rate := daily_rate(points))]
    return median(rates) if rates else None


def borrowed_rate(points: Sequence[Point], of_class: float) -> float:
    """A new vehicle's own use for the days that it has been read, and its class's for the days still lacking.

    >>> borrowed_rate([Point(date(2025, 1, 1), 0), Point(date(2025, 1, 8), 700)], of_class=300)
    250.0
    """
    days = _span_days(points)
    return ((daily_rate(points) or 0) * days + of_class * (OWN_USE_DAYS - days)) / OWN_USE_DAYS


def day_reaching(points: Sequence[Point], rate: float | None, target: float, not_before: date) -> date | None:
    """The day on which the meter reached `target`, or should. Rounded down, as late costs more than early.

    `not_before` is when the count began: use from before that day does not bring the target nearer.
    """
    last = points[-1]
    if last.value >= target:
        return max(_day_it_reached(points, target), not_before)
    if not rate or (days := round((target - last.value) / rate, 6)) > _HORIZON_DAYS:
        return None
    return max(last.day, not_before) + timedelta(days=math.floor(days))


def _day_it_reached(points: Sequence[Point], target: float) -> date:
    index = bisect_left(points, target, key=attrgetter("value"))
    if index == 0:
        return points[0].day
    before, after = points[index - 1], points[index]
    return before.day + (after.day - before.day) * ((target - before.value) / (after.value - before.value))


def _span_days(points: Sequence[Point]) -> int:
    return (points[-1].day - points[0].day).days if points else 0


def _periods(points: Sequence[Point]) -> Iterator[tuple[int, int, float]]:
    """Age, length and use per day, counted back from the last reading."""
    last, span = points[-1], min(_span_days(points), _MEMORY_DAYS)
    at_end = last.value
    for age in range(0, span, _PERIOD_DAYS):
        days = min(_PERIOD_DAYS, span - age)
        at_start = _value_on(points, last.day - timedelta(age + days))
        yield age, days, max(at_end - at_start, 0) / days
        at_end = at_start


def _value_on(points: Sequence[Point], day: date) -> float:
    index = bisect_left(points, day, key=_DAY)
    before, after = points[index - 1], points[index]
    if after.day == day:
        return after.value
    return before.value + (after.value - before.value) * ((day - before.day) / (after.day - before.day))
