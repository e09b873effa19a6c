"""Which readings of one meter to believe, and what they amount to over the vehicle's life."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from fleet.choices import Ruling, Verdict
from fleet.rules.consistency import Point, largest_consistent


class Observation(NamedTuple):
    reading_id: int
    day: date
    shown: float
    ruling: str = ""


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
    believed: dict[int, float]
    """The same values, by reading id."""
    verdicts: dict[int, Verdict]
    offset: float
    """The lifetime value less what the meter now fitted shows."""
    assumed_per_day: float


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

    verdicts: dict[int, Verdict] = {}
    candidates: dict[int, Point] = {}
    meters_that_have_run: set[int] = set()
    for observation in sorted(observations, key=lambda observation: (observation.day, observation.shown)):
        meter = _meter_number(observation, replacements)
        if observation.ruling == Ruling.REJECTED:
            verdicts[observation.reading_id] = Verdict.REJECTED
        elif observation.shown == 0 and meter in meters_that_have_run and not observation.ruling:
            verdicts[observation.reading_id] = Verdict.UNKNOWN
        else:
            point = Point(observation.day, round(observation.shown + offsets[meter], 2))
            candidates[observation.reading_id] = point
            if observation.ruling == Ruling.ACCEPTED:
                certain.add(point)
            if observation.shown > 0:
                meters_that_have_run.add(meter)

    # A set, so that a slip entered twice does not get two votes.
    points = largest_consistent(sorted({*candidates.values(), *certain}), max_per_day, certain)
    chain = set(points)
    believed = {reading_id: point.value for reading_id, point in candidates.items() if point in chain}
    verdicts |= {reading_id: Verdict.BELIEVED if reading_id in believed else Verdict.HELD for reading_id in candidates}
    return MeterLog(points, believed, verdicts, round(offsets[-1], 2), assumed_per_day)


def _meter_number(observation: Observation, replacements: Sequence[Replacement]) -> int:
    """How many replacements came before. On the day of one, a reading belongs to the meter it is nearer to."""
    return sum(
        abs(observation.shown - replacement.new_value) < abs(observation.shown - replacement.old_value)
        if replacement.day == observation.day
        else replacement.day < observation.day
        for replacement in replacements
    )
