"""Forecasts the day on which a meter will reach a value."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from operator import attrgetter
from statistics import median

from fleet.rules.consistency import Point, interpolate

HALF_LIFE_DAYS = 75
OWN_USE_DAYS = 28
"""Readings over a shorter time do not show a vehicle's own use."""
_PERIOD_DAYS = 30
_MEMORY_DAYS = 720
_HORIZON_DAYS = 36_500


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
    """Whether the meter has readings, but over too short a time to show the vehicle's own use."""
    return bool(points) and _span_days(points) < OWN_USE_DAYS


def class_rate(meters: Iterable[Sequence[Point]]) -> float | None:
    """The median daily use of these meters, without those that are new or have not moved."""
    rates = [daily_rate(points) for points in meters if not is_new(points)]
    moving = [rate for rate in rates if rate]
    return median(moving) if moving else None


def blended_rate(points: Sequence[Point], of_class: float) -> float:
    """A new vehicle's daily use: a mean of its own and its class's, in which its own counts for each day read.

    >>> blended_rate([Point(date(2025, 1, 1), 0), Point(date(2025, 1, 8), 700)], of_class=300)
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
    if not rate:
        return None
    days = round((target - last.value) / rate, 6)
    if days > _HORIZON_DAYS:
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
    """The age, length and daily use of each period, counted back from the last reading."""
    last, span = points[-1], min(_span_days(points), _MEMORY_DAYS)
    at_end = last.value
    for age in range(0, span, _PERIOD_DAYS):
        days = min(_PERIOD_DAYS, span - age)
        at_start = _value_on(points, last.day - timedelta(age + days))
        yield age, days, max(at_end - at_start, 0) / days
        at_end = at_start


def _value_on(points: Sequence[Point], day: date) -> float:
    index = bisect_left(points, day, key=attrgetter("day"))
    after = points[index]
    return after.value if after.day == day else interpolate(points[index - 1], after, day)
