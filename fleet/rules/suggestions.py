"""Suggests what would explain held readings: a replaced meter, or a feed that counts from its own zero."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from itertools import groupby
from operator import attrgetter, itemgetter

from fleet.choices import ReadingVerdict
from fleet.rules.consistency import Point, is_consistent
from fleet.rules.feeds import FeedOffsetFacts, Origin, Run, has_moved, runs_of
from fleet.rules.precedence import lies_below, lies_far_below
from fleet.rules.readings import MeterLog, MeterReplacementFacts, ReadingFacts

_LONGEST_LAG = 2
"""Up to this many values that are a little too low are put down to a rounded figure or a wrong day."""


def suggest_replacement(
    readings: Iterable[ReadingFacts], log: MeterLog, max_per_day: float
) -> MeterReplacementFacts | None:
    """The replacement that would explain the earliest run of held readings that agree with each other, if any do."""
    judged = set()
    for reading_id, day, shown, _ruling in readings:
        verdict = log.verdict(reading_id)
        if verdict in (ReadingVerdict.BELIEVED, ReadingVerdict.HELD):
            judged.add((Point(day, shown), verdict))
    runs = [(verdict, list(map(itemgetter(0), run))) for verdict, run in groupby(sorted(judged), itemgetter(1))]
    for index, (verdict, run) in enumerate(runs):
        if verdict != ReadingVerdict.HELD or not has_moved(run) or not is_consistent(run, max_per_day):
            continue
        if index > 0:
            last_old, first_new = runs[index - 1][1][-1], run[0]
        elif len(runs) > 1:  # Once the new meter has more readings than the old one, it is the old ones that are held.
            last_old, first_new = run[-1], runs[1][1][0]
        else:
            return None
        old_value = last_old.value + _pace(run[0], run[-1]) * (first_new.day - last_old.day).days
        return MeterReplacementFacts(first_new.day, round(old_value), first_new.value)
    return None


@dataclass(frozen=True)
class HeldRun:
    """A run of a feed's values that is held for being too low."""

    offset: FeedOffsetFacts
    """The offset that would join the run to the believed readings."""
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
    """Yields the earliest run of each feed that is too low for a believed reading."""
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
                offset = _joining_offset(run, log.believed[reading_id], log) - earlier_meters
                yield HeldRun(FeedOffsetFacts(run[0].day, feed, round(offset)), run[-1].value, reading_id)
                break


def _held(ids: Mapping[Point, int], log: MeterLog, max_per_day: float) -> list[Run]:
    """One feed's runs of held values, without the glitches that it has since left behind."""
    held = []
    for run in runs_of(ids, max_per_day):
        for verdict, stretch in groupby(run, lambda point: log.verdict(ids[point])):
            if verdict == ReadingVerdict.HELD:
                held.append(list(stretch))
    last_day = max(ids).day
    return sorted(run for run in held if has_moved(run) or run[-1].day == last_day)


def _too_low_for(run: Run, log: MeterLog, max_per_day: float) -> int | None:
    """The id of the believed reading nearest in time that the run is too low for. Of several as near, the latest."""
    is_below = lies_below if len(run) > _LONGEST_LAG else lies_far_below

    def is_in_the_way(reading: Point) -> bool:
        index = bisect_left(run, reading)
        return any(is_below(point, [reading], max_per_day) for point in run[max(index - 1, 0) : index + 1])

    def nearness(reading_id: int) -> tuple[int, Point]:
        reading = log.believed[reading_id]
        return -max((run[0].day - reading.day).days, (reading.day - run[-1].day).days, 0), reading

    return max((pk for pk, reading in log.believed.items() if is_in_the_way(reading)), key=nearness, default=None)


def _joining_offset(run: Run, reading: Point, log: MeterLog) -> float:
    """The offset that makes the run meet that reading, and start no lower than the meter had been before."""
    pace = _pace(run[0], run[-1]) if has_moved(run) else log.per_day or 0
    earlier = [point.value - run[0].value for point in log.points if point.day < run[0].day]
    return max([reading.value - _value_on(reading.day, run, pace), *earlier])


def _value_on(day: date, run: Run, pace: float) -> float:
    """The run's value on a day. Beyond its ends, the run is carried on at `pace`."""
    index = bisect_right(run, day, key=attrgetter("day"))
    known = run[max(index - 1, 0)]
    if 0 < index < len(run):
        pace = _pace(known, run[index])
    return known.value + pace * (day - known.day).days


def _pace(earlier: Point, later: Point) -> float:
    return (later.value - earlier.value) / (later.day - earlier.day).days
