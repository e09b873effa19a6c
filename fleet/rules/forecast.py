"""When a meter will reach a value."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import pairwise
from operator import attrgetter

from fleet.rules.consistency import Point

HALF_LIFE_DAYS = 180
_HORIZON_DAYS = 36_500


def daily_rate(points: Sequence[Point]) -> float | None:
    """Use per day, each step weighted by 0.5 ** (age / half-life). None without two days to compare.

    >>> daily_rate([Point(date(2025, 1, 1), 1000), Point(date(2025, 1, 11), 3000)])
    200.0
    """
    use = days = 0.0
    for earlier, later in pairwise(points):
        weight = 0.5 ** ((points[-1].day - later.day).days / HALF_LIFE_DAYS)
        use += weight * (later.value - earlier.value)
        days += weight * (later.day - earlier.day).days
    return use / days if days else None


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
