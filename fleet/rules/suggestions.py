"""Held readings that agree with each other point to a replaced meter.

A run of a feed that is held for being too low points to a tracker that counts from its own zero.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from itertools import groupby, pairwise
from operator import attrgetter

from fleet.choices import ReadingVerdict
from fleet.rules.consistency import Point, is_possible
from fleet.rules.feeds import FeedOffsetFacts, Origin, Run, has_moved, runs_of
from fleet.rules.precedence import lies_below, lies_far_below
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


_LONGEST_LAG = 2
"""So many values a little too low are put down to a rounded figure or a wrong day."""


@dataclass(frozen=True)
class HeldRun:
    offset: FeedOffsetFacts
    """The one that would join the run to the believed readings."""
    last_value: float
    """As the feed sent it."""
    reading_id: int
    """The believed reading that it is too low for. If that one is wrong, the feed needs no offset."""


def held_runs(
    sent: Mapping[int, tuple[Origin, Point]],
    log: MeterLog,
    replacements: Collection[MeterReplacementFacts],
    max_per_day: float,
) -> Iterator[HeldRun]:
    """The earliest of each feed."""
    feeds: dict[str, dict[Point, int]] = defaultdict(dict)
    for pk, (origin, point) in sent.items():
        feeds[origin.name][point] = pk
    for feed, ids in sorted(feeds.items()):
        for run in _held(ids, log, max_per_day):
            # Believed values are lifetime values, while an offset leads to what the meter fitted on its day showed.
            earlier_meters = sum(each.old_value - each.new_value for each in replacements if each.day <= run[0].day)
            lead = earlier_meters + log.feed_offsets.get(ids[run[0]], 0)
            reading_id = _too_low_for([Point(day, value + lead) for day, value in run], log, max_per_day)
            if reading_id is not None:
                offset = _joining(run, log.believed[reading_id], log) - earlier_meters
                yield HeldRun(FeedOffsetFacts(run[0].day, feed, round(offset)), run[-1].value, reading_id)
                break


def _held(ids: Mapping[Point, int], log: MeterLog, max_per_day: float) -> list[Run]:
    """Without single values that the feed has since left behind, which were glitches."""
    last_day = max(ids).day
    stretches = (
        list(stretch)
        for run in runs_of(ids, max_per_day)
        for verdict, stretch in groupby(run, lambda point: log.verdict(ids[point]))
        if verdict == ReadingVerdict.HELD
    )
    return sorted(run for run in stretches if has_moved(run) or run[-1].day == last_day)


def _too_low_for(run: Run, log: MeterLog, max_per_day: float) -> int | None:
    """Of the believed readings that the run lies below, the nearest in time; the latest of those during the run."""
    is_below = lies_below if len(run) > _LONGEST_LAG else lies_far_below

    def is_in_the_way(reading: Point) -> bool:
        index = bisect_left(run, reading)
        return any(is_below(point, [reading], max_per_day) for point in run[max(index - 1, 0) : index + 1])

    def nearness(reading_id: int) -> tuple[int, Point]:
        reading = log.believed[reading_id]
        return -max((run[0].day - reading.day).days, (reading.day - run[-1].day).days, 0), reading

    return max((pk for pk, reading in log.believed.items() if is_in_the_way(reading)), key=nearness, default=None)


def _joining(run: Run, reading: Point, log: MeterLog) -> float:
    """What makes the run meet that reading, and start no lower than the meter had been before."""
    pace = _pace(run[0], run[-1]) if has_moved(run) else log.per_day or 0
    earlier = [point.value - run[0].value for point in log.points if point.day < run[0].day]
    return max([reading.value - _value_on(reading.day, run, pace), *earlier])


def _value_on(day: date, run: Run, pace: float) -> float:
    """Beyond its ends the run is carried on at `pace`."""
    index = bisect_right(run, day, key=attrgetter("day"))
    known = run[max(index - 1, 0)]
    if 0 < index < len(run):
        pace = _pace(known, run[index])
    return known.value + pace * (day - known.day).days


def _pace(earlier: Point, later: Point) -> float:
    return (later.value - earlier.value) / (later.day - earlier.day).days
