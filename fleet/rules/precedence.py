"""Decides which values count when people, feeds and undated lists disagree.

The majority cannot decide: a tracker that counts from the day of its fitting sends a value every day, and would soon
outvote the few that people have read off the dashboard. A *chain* is a sorted list of values that can all be true.
"""

from bisect import bisect_left
from collections.abc import Iterable, Sequence, Set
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


def believed_points(values: PointsByOrigin, max_per_day: float) -> list[Point]:
    """The chain of values to believe."""
    # First, check the values that people gave against each other.
    certain = values.certain
    dated = largest_consistent(sorted(values.entered | certain), max_per_day, certain)
    people = _filled(dated, values.undated, max_per_day)

    # Set aside what is too low for those. Among the rest, from people and feeds, the longest chain wins.
    runs = [_not_below(run, [dated, people], max_per_day) for run in values.feeds]
    votes = {point for point in values.entered if not lies_below(point, dated, max_per_day)}
    votes |= _not_below_each_other(runs, people, max_per_day)
    chain = largest_consistent(sorted(votes | certain), max_per_day, certain)

    # GPS sums, and after them values with no date, displace nothing. They are added where they fit.
    sums = [_not_below(run, [people, chain], max_per_day) for run in values.gps_sums]
    chain = _filled(chain, _not_below_each_other(sums, chain, max_per_day), max_per_day)
    return _filled(chain, values.undated, max_per_day)


def lies_below(point: Point, chain: Sequence[Point], max_per_day: float) -> bool:
    """Whether the point is lower than the chain's value before it, or too low to reach the one after it."""
    before, after = _neighbours(point, chain)
    return (before is not None and point.value < before.value) or _falls_short(point, after, max_per_day)


def lies_far_below(point: Point, chain: Sequence[Point], max_per_day: float) -> bool:
    """Whether the point lies below the chain by more than a rounded figure or a date that is a day out explains."""
    before, after = _neighbours(point, chain)
    has_dropped = before is not None and point.value < max(before.value - max_per_day, before.value / 2)
    return has_dropped or _falls_short(point, after, max_per_day)


def _falls_short(point: Point, after: Point | None, max_per_day: float) -> bool:
    return after is not None and after.value > point.value and not is_possible(point, after, max_per_day)


def _not_below(run: Run, chains: list[list[Point]], max_per_day: float) -> Run:
    """The run without its values that are too low for any of the chains."""
    for chain in chains:
        run = [point for point in _not_far_below(run, chain, max_per_day) if not lies_below(point, chain, max_per_day)]
    return run


def _not_far_below(run: Run, chain: Sequence[Point], max_per_day: float) -> Run:
    """The run without each stretch, between two values of the chain, that starts or ends far below the chain."""
    kept: Run = []
    for _index, points in groupby(run, partial(bisect_left, chain)):
        stretch = list(points)  # It goes as a whole, since a counter that has caught up is still wrong.
        if not any(lies_far_below(end, chain, max_per_day) for end in (stretch[0], stretch[-1])):
            kept += stretch
    return kept


def _not_below_each_other(runs: list[Run], chain: Sequence[Point], max_per_day: float) -> set[Point]:
    """The runs' values, without those far below another run that fits the chain.

    This keeps a new or a second tracker from outvoting a higher feed.
    """
    if len(runs) == 1:
        return set(runs[0])
    fitting = [_that_fit(run, chain, max_per_day) for run in runs]
    rivals = [run for run in fitting if has_moved(run)]
    points = set[Point]()
    for run in filter(None, runs):
        kept = run
        for rival in rivals:
            if not _interrupts(rival, run):
                kept = _not_far_below(kept, rival, max_per_day)
        points.update(kept)
    return points


def _interrupts(rival: Run, run: Run) -> bool:
    """Whether the rival lies in a gap of the run, which then carries on. Such a glitch is left to the vote."""
    return 0 < bisect_left(run, rival[0]) == bisect_left(run, rival[-1]) < len(run)


def _filled(chain: list[Point], others: Set[Point], max_per_day: float) -> list[Point]:
    """The whole chain, with as many of the others as fit into it."""
    fitting = _that_fit(others, chain, max_per_day)
    return largest_consistent(sorted({*chain, *fitting}), max_per_day, set(chain)) if fitting else chain


def _that_fit(points: Iterable[Point], chain: Sequence[Point], max_per_day: float) -> list[Point]:
    return [point for point in points if _fits(point, chain, max_per_day)]


def _fits(point: Point, chain: Sequence[Point], max_per_day: float) -> bool:
    before, after = _neighbours(point, chain)
    follows = before is None or is_possible(before, point, max_per_day)
    return follows and (after is None or is_possible(point, after, max_per_day))


def _neighbours(point: Point, chain: Sequence[Point]) -> tuple[Point | None, Point | None]:
    index = bisect_left(chain, point)
    return chain[index - 1] if index else None, chain[index] if index < len(chain) else None
