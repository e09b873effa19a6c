"""What a meter showed on a day, and how far a shaft ran between two days."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from operator import attrgetter
from typing import Literal

from fleet.rules.readings import MeterLog

Lean = Literal["low", "high"]

_DAYS_TO_SHOW_A_PACE = 28


@dataclass(frozen=True)
class Estimate:
    value: float
    estimated: bool = False


@dataclass(frozen=True)
class Moment:
    """The day of a service, fitting or removal, with any readings that were taken at it."""

    day: date
    reading_ids: Iterable[int | None] = ()


def value_at(log: MeterLog, moment: Moment, lean: Lean) -> Estimate | None:
    """The moment's own believed reading, or else an estimate; None for a meter that was never read.

    Where the neighbours leave it open, the estimate leans the way that makes work due sooner:
    low where a count starts, high where it ends.
    """
    own = [log.believed[pk].value for pk in moment.reading_ids if pk is not None and pk in log.believed]
    if own:
        return Estimate(min(own) if lean == "low" else max(own))
    return Estimate(round(_estimate(log, moment.day, lean), 2), estimated=True) if log.points else None


def run_between(log: MeterLog, start: Moment, end: Moment | None) -> Estimate | None:
    """What the meter gained from `start` to `end`, or to its last reading."""
    first = value_at(log, start, "low")
    if first is None:
        return None
    last = (end and value_at(log, end, "high")) or Estimate(log.points[-1].value)
    return Estimate(round(max(last.value - first.value, 0), 2), first.estimated or last.estimated)


def _estimate(log: MeterLog, day: date, lean: Lean) -> float:
    points = log.points
    start, end = (find(points, day, key=attrgetter("day")) for find in (bisect_left, bisect_right))
    if start < end:
        return points[start if lean == "low" else end - 1].value
    if start == 0:
        earlier_by = _pace(log) * (points[0].day - day).days if lean == "low" else 0
        return max(points[0].value - earlier_by, 0)
    before = points[start - 1]
    if start == len(points):
        return before.value + (_pace(log) * (day - before.day).days if lean == "high" else 0)
    after = points[start]
    return before.value + (after.value - before.value) * ((day - before.day) / (after.day - before.day))


def rests_on_assumption(log: MeterLog, day: date) -> bool:
    """Whether a count from that day starts before the first reading, with too few to show the vehicle's own pace."""
    return day < log.points[0].day and not _shows_a_pace(log)


def _shows_a_pace(log: MeterLog) -> bool:
    return (log.points[-1].day - log.points[0].day).days >= _DAYS_TO_SHOW_A_PACE


def _pace(log: MeterLog) -> float:
    first, last = log.points[0], log.points[-1]
    return (last.value - first.value) / (last.day - first.day).days if _shows_a_pace(log) else log.assumed_per_day
