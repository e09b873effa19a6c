"""Which values count when people, feeds and undated lists disagree.

Numbers alone cannot decide: a tracker that counts from the day of its fitting sends a value every day, and would soon
outvote the few that people have read off the dashboard.
"""

from bisect import bisect_left
from collections.abc import Sequence, Set
from dataclasses import dataclass, field
from functools import partial
from itertools import groupby

from fleet.rules.consistency import Point, is_possible, largest_consistent
from fleet.rules.feeds import Run, has_moved


@dataclass
class PointsByOrigin:
    """One meter's values, by where they came from."""

    certain: set[Point]
    """Accepted by a person, or the last value of a replaced meter."""
    entered: set[Point] = field(default_factory=set)
    """Typed or imported with a date."""
    feeds: list[Run] = field(default_factory=list)
    gps_sums: list[Run] = field(default_factory=list)
    undated: set[Point] = field(default_factory=set)


def believed_points(evidence: PointsByOrigin, max_per_day: float) -> list[Point]:
    """People's values and feeds' vote together, once what lies below people's is set aside.

    GPS sums, and after them values with no date, have no vote. They count where they fit the result.
    """
    certain = evidence.certain
    dated = largest_consistent(sorted(evidence.entered | certain), max_per_day, certain)
    people = _filled(dated, evidence.undated, max_per_day)

    runs = [_not_below(run, [dated, people], max_per_day) for run in evidence.feeds]
    votes = {point for point in evidence.entered if not lies_below(point, dated, max_per_day)}
    votes |= _not_below_each_other(runs, people, max_per_day)
    chain = largest_consistent(sorted(votes | certain), max_per_day, certain)

    sums = [_not_below(run, [people, chain], max_per_day) for run in evidence.gps_sums]
    chain = _filled(chain, _not_below_each_other(sums, chain, max_per_day), max_per_day)
    return _filled(chain, evidence.undated, max_per_day)


def lies_below(point: Point, chain: Sequence[Point], max_per_day: float) -> bool:
    """Whether it is lower than the chain's value before it, or too low to reach the one after it."""
    before, after = _neighbours(point, chain)
    return (before is not None and point.value < before.value) or _falls_short(point, after, max_per_day)


def lies_far_below(point: Point, chain: Sequence[Point], max_per_day: float) -> bool:
    """By more than a rounded figure or a date that is a day out can explain."""
    before, after = _neighbours(point, chain)
    has_dropped = before is not None and point.value < max(before.value - max_per_day, before.value / 2)
    return has_dropped or _falls_short(point, after, max_per_day)


def _falls_short(point: Point, after: Point | None, max_per_day: float) -> bool:
    return after is not None and after.value > point.value and not is_possible(point, after, max_per_day)


def _not_below(run: Run, chains: list[list[Point]], max_per_day: float) -> Run:
    for chain in chains:
        run = [point for point in _not_far_below(run, chain, max_per_day) if not lies_below(point, chain, max_per_day)]
    return run


def _not_far_below(run: Run, chain: Sequence[Point], max_per_day: float) -> Run:
    """The stretch between two of the chain's values goes as a whole: a counter that has caught up is still wrong."""
    stretches = (list(stretch) for _index, stretch in groupby(run, partial(bisect_left, chain)))
    return [
        point
        for stretch in stretches
        if not any(lies_far_below(end, chain, max_per_day) for end in (stretch[0], stretch[-1]))
        for point in stretch
    ]


def _not_below_each_other(runs: list[Run], chain: Sequence[Point], max_per_day: float) -> set[Point]:
    """A new or second tracker must not outvote a higher feed either, as long as that one fits the chain."""
    if len(runs) == 1:
        return set(runs[0])
    fitting = ([point for point in run if _fits(point, chain, max_per_day)] for run in runs)
    rivals = list(filter(has_moved, fitting))
    points = set[Point]()
    for run in filter(None, runs):
        kept = run
        for rival in rivals:
            if not _interrupts(rival, run):
                kept = _not_far_below(kept, rival, max_per_day)
        points.update(kept)
    return points


def _interrupts(rival: Run, run: Run) -> bool:
    """Whether it lies in a gap of the run, which then carries on. Such a passing fault is left to the vote."""
    return 0 < bisect_left(run, rival[0]) == bisect_left(run, rival[-1]) < len(run)


def _filled(chain: list[Point], others: Set[Point], max_per_day: float) -> list[Point]:
    """The whole chain, with as many of the others as fit into it."""
    fitting = {point for point in others if _fits(point, chain, max_per_day)}
    return largest_consistent(sorted({*chain, *fitting}), max_per_day, set(chain)) if fitting else chain


def _fits(point: Point, chain: Sequence[Point], max_per_day: float) -> bool:
    before, after = _neighbours(point, chain)
    follows = before is None or is_possible(before, point, max_per_day)
    return follows and (after is None or is_possible(point, after, max_per_day))


def _neighbours(point: Point, chain: Sequence[Point]) -> tuple[Point | None, Point | None]:
    index = bisect_left(chain, point)
    return chain[index - 1] if index else None, chain[index] if index < len(chain) else None
