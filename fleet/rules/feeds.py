"""A feed's values as runs that hang together, and the offsets for a feed that counts from its own zero."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from operator import attrgetter
from typing import NamedTuple

from fleet.choices import FEED_SOURCES, ReadingSource
from fleet.rules.consistency import Point, is_possible

Run = list[Point]
"""Values of one feed, each of which can follow from the one before."""

_RUNS_SEARCHED = 20  # so that a sender of pure noise costs linear time


class Origin(NamedTuple):
    """Where a reading came from."""

    source: str
    feed: str = ""

    @property
    def name(self) -> str:
        """What an offset calls this feed. One that has no name goes by its source."""
        return self.feed or self.source

    def may_repeat(self, source: str, feed: str) -> bool:
        """Whether a value from here may be that stored one again. A stored feed that has no name may be any feed."""
        if self.source in FEED_SOURCES:
            return source in FEED_SOURCES and feed in ("", self.feed)
        return source not in FEED_SOURCES and (source != ReadingSource.UNDATED or source == self.source)


UNDATED = Origin(ReadingSource.UNDATED.value)


@dataclass(frozen=True, order=True)
class FeedOffsetFacts:
    """What to add to a feed's values, from a day until its next offset."""

    since: date
    feed: str
    value: float


def runs_of(points: Iterable[Point], max_per_day: float) -> list[Run]:
    """A value joins the run that it follows most closely, so a spike does not break the run around it."""
    runs: list[Run] = []  # The one that grew last comes last.
    for point in sorted(set(points)):
        latest = range(max(len(runs) - _RUNS_SEARCHED, 0), len(runs))
        ends = {index: runs[index][-1] for index in latest}
        gaps = {
            index: _gap(end, point, max_per_day) for index, end in ends.items() if is_possible(end, point, max_per_day)
        }
        runs.append(runs.pop(min(gaps, key=gaps.__getitem__)) if gaps else [])
        runs[-1].append(point)
    return sorted(runs)


def _gap(earlier: Point, later: Point, max_per_day: float) -> float:
    """Days count even with no rise, or a tracker that was reset would rejoin its old run on passing its end."""
    return (later.value - earlier.value + max_per_day / 10) * ((later.day - earlier.day).days or 1)


def has_moved(run: Sequence[Point]) -> bool:
    return bool(run) and run[-1].value > run[0].value and run[-1].day > run[0].day


def offsets_by_reading(
    sent: Mapping[int, tuple[Origin, Point]], offsets: Iterable[FeedOffsetFacts], max_per_day: float
) -> dict[int, FeedOffsetFacts]:
    """The offset that applies to each of the readings that feeds have sent, if any does."""
    latest_first = sorted(offsets, reverse=True)
    covered: dict[FeedOffsetFacts, dict[int, Point]] = defaultdict(dict)
    for reading_id, (origin, point) in sent.items():
        in_force = (each for each in latest_first if each.feed == origin.name and each.since <= point.day)
        if offset := next(in_force, None):
            covered[offset][reading_id] = point
    applied: dict[int, FeedOffsetFacts] = {}
    for offset, points in covered.items():
        counted = _from_own_zero(runs_of(points.values(), max_per_day), offset)
        applied |= {reading_id: offset for reading_id, point in points.items() if point in counted}
    return applied


def _from_own_zero(runs: list[Run], offset: FeedOffsetFacts) -> set[Point]:
    """The offset is for the first run. Another that starts nearer to the vehicle's meter is that meter itself."""
    counter = runs[0]
    points = set[Point]()
    for run in runs:
        index = max(bisect_right(counter, run[0].day, key=attrgetter("day")) - 1, 0)
        lead = run[0].value - counter[index].value
        if run is counter or abs(lead) <= abs(lead - offset.value):
            points.update(run)
    return points
