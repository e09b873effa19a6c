"""Which readings of one meter to believe, and what they amount to over the vehicle's life."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from operator import itemgetter

from fleet.choices import Meter, Ruling, Verdict
from fleet.rules.consistency import Point, largest_consistent
from fleet.rules.forecast import daily_rate

Observation = tuple[int, date, float, str]
"""A reading's id, its day, what the meter showed, and any ruling. A plain tuple, as there are millions."""


@dataclass(frozen=True, order=True)
class Replacement:
    day: date
    old_value: float
    new_value: float


@dataclass(frozen=True)
class MeterLog:
    """One meter's history. Values are lifetime values, which carry on across replaced meters."""

    points: Sequence[Point]
    """The believed values, in order."""
    believed: dict[int, Point]
    """The same, by reading id."""
    doubted: dict[int, Verdict]
    """The verdicts on all other readings."""
    offset: float
    """The lifetime value less what the meter now fitted shows."""
    assumed_per_day: float

    @cached_property
    def per_day(self) -> float | None:
        return daily_rate(self.points)

    def verdict(self, reading_id: int) -> Verdict | None:
        return Verdict.BELIEVED if reading_id in self.believed else self.doubted.get(reading_id)


MeterKey = tuple[int, Meter]
"""A vehicle's id, and one of its meters."""
Logs = Mapping[MeterKey, MeterLog]


def judge(
    observations: Iterable[Observation],
    replacements: Iterable[Replacement],
    *,
    max_per_day: float,
    assumed_per_day: float,
) -> MeterLog:
    replacements = sorted(replacements)
    offsets, certain = [0.0], set()
    for replacement in replacements:
        certain.add(Point(replacement.day, round(replacement.old_value + offsets[-1], 2)))
        offsets.append(offsets[-1] + replacement.old_value - replacement.new_value)

    doubted: dict[int, Verdict] = {}
    candidates: dict[int, Point] = {}
    meters_that_have_run: set[int] = set()
    for reading_id, day, shown, ruling in sorted(observations, key=itemgetter(1, 2)):
        meter = _meter_number(day, shown, replacements) if replacements else 0
        if ruling and ruling == Ruling.REJECTED:
            doubted[reading_id] = Verdict.REJECTED
        elif shown == 0 and meter in meters_that_have_run and not ruling:
            doubted[reading_id] = Verdict.UNKNOWN
        else:
            candidates[reading_id] = Point(day, round(shown + offsets[meter], 2) if meter else shown)
            if ruling:
                certain.add(candidates[reading_id])
            if shown > 0:
                meters_that_have_run.add(meter)

    # Each only once, so that a slip entered twice does not get two votes.
    distinct = dict.fromkeys([*candidates.values(), *certain])
    points = largest_consistent(sorted(distinct), max_per_day, certain)
    if len(points) < len(distinct):
        chain = set(points)
        for reading_id in [reading_id for reading_id, point in candidates.items() if point not in chain]:
            doubted[reading_id] = Verdict.HELD
            del candidates[reading_id]
    return MeterLog(points, candidates, doubted, round(offsets[-1], 2), assumed_per_day)


def _meter_number(day: date, shown: float, replacements: Sequence[Replacement]) -> int:
    """How many replacements came before. On the day of one, a reading belongs to the meter it is nearer to."""
    return sum(
        abs(shown - each.new_value) < abs(shown - each.old_value) if each.day == day else each.day < day
        for each in replacements
    )
