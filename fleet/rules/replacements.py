"""Held readings that agree with each other point to a replaced meter."""

from collections.abc import Iterable
from itertools import groupby, pairwise

from fleet.choices import ReadingVerdict
from fleet.rules.consistency import Point, is_possible
from fleet.rules.readings import MeterLog, MeterReplacementFacts, ReadingFacts


def suggest_replacement(
    observations: Iterable[ReadingFacts], log: MeterLog, max_per_day: float
) -> MeterReplacementFacts | None:
    """The replacement that would explain the earliest run of held readings, if there is such a run."""
    counted = sorted(
        {
            (Point(day, shown), verdict)
            for reading_id, day, shown, _ruling in observations
            if (verdict := log.verdict(reading_id)) in (ReadingVerdict.BELIEVED, ReadingVerdict.HELD)
        }
    )
    runs = [(verdict, [point for point, _verdict in run]) for verdict, run in groupby(counted, lambda pair: pair[1])]
    for index, (verdict, run) in enumerate(runs):
        if verdict == ReadingVerdict.HELD and _agree(run, max_per_day):
            # Once the new meter has more readings than the old one, it is the old ones that are held.
            old, new = (runs[index - 1][1], run) if index else (run, runs[1][1] if runs[1:] else [])
            if new:
                return MeterReplacementFacts(new[0].day, round(_carried_on(old, run, new[0])), new[0].value)
    return None


def _agree(run: list[Point], max_per_day: float) -> bool:
    has_run = run[-1].value > run[0].value and run[-1].day > run[0].day
    return has_run and all(is_possible(earlier, later, max_per_day) for earlier, later in pairwise(run))


def _carried_on(old: list[Point], run: list[Point], first_new: Point) -> float:
    """What the old meter would have shown by then, at the pace of the held run."""
    pace = (run[-1].value - run[0].value) / (run[-1].day - run[0].day).days
    return old[-1].value + pace * (first_new.day - old[-1].day).days
