"""What a meter showed on a day, and how far a shaft ran between two days."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from operator import attrgetter
from typing import Literal

from fleet.rules.consistency import interpolate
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
    """What the meter showed at a moment: the believed reading taken at it, or else an estimate.

    Where the readings leave it open, `lean` chooses the value that makes work due sooner: low where a count starts,
    high where it ends. The result is None for a meter that was never read.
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
    last = value_at(log, end, "high") if end else None
    if last is None:
        last = Estimate(log.points[-1].value)
    return Estimate(round(max(last.value - first.value, 0), 2), first.estimated or last.estimated)


def _estimate(log: MeterLog, day: date, lean: Lean) -> float:
    points = log.points
    start = bisect_left(points, day, key=attrgetter("day"))
    end = bisect_right(points, day, key=attrgetter("day"))
    if start < end:  # The meter was read on that day.
        return points[start if lean == "low" else end - 1].value
    if start == 0:  # The day is before the first reading.
        earlier_by = _pace(log) * (points[0].day - day).days if lean == "low" else 0
        return max(points[0].value - earlier_by, 0)
    before = points[start - 1]
    if start == len(points):  # It is after the last.
        return before.value + (_pace(log) * (day - before.day).days if lean == "high" else 0)
    return interpolate(before, points[start], day)


def rests_on_assumption(log: MeterLog, day: date) -> bool:
    """Whether the value on that day is estimated from the daily use that is assumed for the duty class."""
    return day < log.points[0].day and not _shows_a_pace(log)


def _shows_a_pace(log: MeterLog) -> bool:
    return (log.points[-1].day - log.points[0].day).days >= _DAYS_TO_SHOW_A_PACE


def _pace(log: MeterLog) -> float:
    first, last = log.points[0], log.points[-1]
    return (last.value - first.value) / (last.day - first.day).days if _shows_a_pace(log) else log.assumed_per_day
