"""Splits a telematics feed's values into runs, and finds the values that an offset applies to."""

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
"""Values of one feed, each of which can follow from the one before. A reset or a spike starts another run."""

_RUNS_SEARCHED = 20  # so that a sender of pure noise costs linear time


class Origin(NamedTuple):
    """Where a reading came from."""

    source: str
    feed: str = ""

    @property
    def name(self) -> str:
        """The name by which an offset refers to this feed. A feed with no name goes by its source."""
        return self.feed or self.source

    def may_repeat(self, source: str, feed: str) -> bool:
        """Whether a value from here can be a duplicate of a reading that is stored with that source and feed."""
        if self.source in FEED_SOURCES:
            return source in FEED_SOURCES and feed in ("", self.feed)  # A stored feed with no name may be any.
        return source not in FEED_SOURCES and (source != ReadingSource.UNDATED or source == self.source)


UNDATED = Origin(ReadingSource.UNDATED.value)


@dataclass(frozen=True, order=True)
class FeedOffsetFacts:
    """What to add to a feed's values, from a day until its next offset."""

    since: date
    feed: str
    value: float


def runs_of(points: Iterable[Point], max_per_day: float) -> list[Run]:
    """Splits values into runs. Each joins the run that it follows most closely, so a run carries on past a spike."""
    runs: list[Run] = []  # The one that grew last comes last.
    for point in sorted(set(points)):
        gaps = {
            index: _gap(runs[index][-1], point, max_per_day)
            for index in range(max(len(runs) - _RUNS_SEARCHED, 0), len(runs))
            if is_possible(runs[index][-1], point, max_per_day)
        }
        run = runs.pop(min(gaps, key=gaps.__getitem__)) if gaps else []
        run.append(point)
        runs.append(run)
    return sorted(runs)


def _gap(earlier: Point, later: Point, max_per_day: float) -> float:
    # Days count even with no rise, or a tracker that was reset would rejoin its old run on passing its end.
    return (later.value - earlier.value + max_per_day / 10) * ((later.day - earlier.day).days or 1)


def has_moved(run: Sequence[Point]) -> bool:
    """Whether the run rises, and covers more than one day."""
    return bool(run) and run[-1].value > run[0].value and run[-1].day > run[0].day


def offsets_by_reading(
    sent: Mapping[int, tuple[Origin, Point]], offsets: Iterable[FeedOffsetFacts], max_per_day: float
) -> dict[int, FeedOffsetFacts]:
    """The offset to add to each reading that a feed has sent, by reading id. Those that need none are left out."""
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
    """The values that the tracker counted from its own zero, and which therefore need the offset.

    They are the first run, and each later run that starts nearer to it than to the vehicle's meter. In any other run,
    the feed is sending the vehicle's meter itself.
    """
    counter = runs[0]
    points = set[Point]()
    for run in runs:
        index = max(bisect_right(counter, run[0].day, key=attrgetter("day")) - 1, 0)
        lead = run[0].value - counter[index].value
        if run is counter or abs(lead) <= abs(lead - offset.value):
            points.update(run)
    return points
