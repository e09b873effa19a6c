"""The reading filter: which readings of one meter to believe, and what they add up to over the vehicle's life."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from operator import itemgetter

from fleet.choices import FEED_SOURCES, Meter, ReadingSource, ReadingVerdict, Ruling
from fleet.rules.consistency import Point, is_consistent, largest_consistent
from fleet.rules.feeds import UNDATED, FeedOffsetFacts, Origin, offsets_by_reading, runs_of
from fleet.rules.forecast import daily_rate
from fleet.rules.precedence import PointsByOrigin, believed_points

ReadingFacts = tuple[int, date, float, str]
"""A reading's id, its day, what the meter showed, and any ruling. A plain tuple, as there are millions."""


@dataclass(frozen=True, order=True)
class MeterReplacementFacts:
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
    doubted: dict[int, ReadingVerdict]
    """The verdicts on all other readings."""
    offset: float
    """The lifetime value less what the meter now fitted shows."""
    assumed_per_day: float
    feed_offsets: dict[int, float] = field(default_factory=dict)
    """What was added to the values of a feed that counts from its own zero, by reading id."""

    @cached_property
    def per_day(self) -> float | None:
        return daily_rate(self.points)

    def verdict(self, reading_id: int) -> ReadingVerdict | None:
        return ReadingVerdict.BELIEVED if reading_id in self.believed else self.doubted.get(reading_id)


MeterKey = tuple[int, Meter]
"""A vehicle's id, and one of its meters."""
Logs = Mapping[MeterKey, MeterLog]


def judge_meter(
    readings: Iterable[ReadingFacts],
    replacements: Iterable[MeterReplacementFacts],
    *,
    max_per_day: float,
    assumed_per_day: float,
    origins: Mapping[int, Origin] | None = None,
    feed_offsets: Collection[FeedOffsetFacts] = (),
) -> MeterLog:
    """Turns the readings of one meter into lifetime values, and gives each a verdict.

    `origins` has the readings that came from a feed or have no date, by id. People entered all others.
    """
    readings, origins = sorted(readings, key=itemgetter(1, 2)), origins or {}
    applied = offsets_by_reading(sent_by_feeds(readings, origins), feed_offsets, max_per_day) if feed_offsets else {}

    # Meters are numbered from 0 as they were fitted. Each has an offset, which gives the lifetime value.
    replacements = sorted(replacements)
    offsets, certain = [0.0], set()
    for replacement in replacements:
        certain.add(Point(replacement.day, round(replacement.old_value + offsets[-1], 2)))
        offsets.append(offsets[-1] + replacement.old_value - replacement.new_value)

    # Set aside rejected readings, and zeros that mean "unknown". The others are candidates.
    doubted: dict[int, ReadingVerdict] = {}
    candidates: dict[int, Point] = {}
    meters_that_have_run: set[int] = set()
    for reading_id, day, shown, ruling in readings:
        meter = _meter_number(day, shown, replacements) if replacements else 0
        if applied and reading_id in applied:
            # A tracker counts on when the dashboard's meter is replaced, so it stays with the meter of its offset.
            meter = sum(each.day <= applied[reading_id].since for each in replacements)
            shown = round(shown + applied[reading_id].value, 2)
        if ruling and ruling == Ruling.REJECTED:
            doubted[reading_id] = ReadingVerdict.REJECTED
        elif shown == 0 and not ruling and (meter in meters_that_have_run or _is_sent(origins.get(reading_id))):
            doubted[reading_id] = ReadingVerdict.UNKNOWN
        else:
            candidates[reading_id] = Point(day, round(shown + offsets[meter], 2) if meter else shown)
            if ruling:
                certain.add(candidates[reading_id])
            if shown > 0:
                meters_that_have_run.add(meter)

    candidates |= _dates_for_undated(candidates, origins, certain)
    points, left_out = _choose(candidates, origins, applied, certain, max_per_day)
    for reading_id in left_out:
        del candidates[reading_id]
    added = {reading_id: offset.value for reading_id, offset in applied.items()}
    return MeterLog(points, candidates, doubted | left_out, round(offsets[-1], 2), assumed_per_day, added)


def sent_by_feeds(readings: Iterable[ReadingFacts], origins: Mapping[int, Origin]) -> dict[int, tuple[Origin, Point]]:
    """The values that feeds have sent, by reading id and with no offset. Zero is a feed's way to say "unknown"."""
    return {
        reading_id: (origins[reading_id], Point(day, shown))
        for reading_id, day, shown, ruling in readings
        if _is_sent(origins.get(reading_id)) and shown and ruling != Ruling.REJECTED
    }


def _is_sent(origin: Origin | None) -> bool:
    return origin is not None and origin.source in FEED_SOURCES


def _dates_for_undated(
    candidates: dict[int, Point], origins: Mapping[int, Origin], certain: set[Point]
) -> dict[int, Point]:
    """Moves each undated value back to the day on which the same value was read, since it is that reading again."""
    if UNDATED not in set(origins.values()):
        return {}
    undated = {pk for pk in candidates if origins.get(pk) == UNDATED}
    last_read = {point.value: point for pk, point in candidates.items() if pk not in undated}
    return {
        pk: min(candidates[pk], last_read[candidates[pk].value])
        for pk in undated
        if candidates[pk].value in last_read and candidates[pk] not in certain
    }


def _choose(
    candidates: dict[int, Point],
    origins: Mapping[int, Origin],
    applied: Mapping[int, FeedOffsetFacts],
    certain: set[Point],
    max_per_day: float,
) -> tuple[list[Point], dict[int, ReadingVerdict]]:
    """The believed values, and the verdicts on the readings that are not among them."""
    # Each only once, so that a slip entered twice does not get two votes.
    distinct = sorted(dict.fromkeys([*candidates.values(), *certain]))
    if not origins:
        points = largest_consistent(distinct, max_per_day, certain)
    elif is_consistent(distinct, max_per_day):
        points = distinct
    else:
        points = believed_points(_by_origin(candidates, origins, applied, certain, max_per_day), max_per_day)
    if len(points) == len(distinct):
        return points, {}
    return points, _verdicts_on_the_rest(candidates, set(points), origins, applied)


def _by_origin(
    candidates: dict[int, Point],
    origins: Mapping[int, Origin],
    applied: Mapping[int, FeedOffsetFacts],
    certain: set[Point],
    max_per_day: float,
) -> PointsByOrigin:
    values, by_feed = PointsByOrigin(certain), defaultdict(list)
    for reading_id, point in candidates.items():
        if reading_id not in origins:
            values.entered.add(point)
        elif origins[reading_id] == UNDATED:
            values.undated.add(point)
        else:
            by_feed[origins[reading_id], applied.get(reading_id)].append(point)
    for (origin, offset), points in by_feed.items():
        runs = values.gps_sums if origin.source == ReadingSource.GPS and not offset else values.feeds
        runs += runs_of(points, max_per_day)
    return values


def _verdicts_on_the_rest(
    candidates: dict[int, Point],
    chain: set[Point],
    origins: Mapping[int, Origin],
    applied: Mapping[int, FeedOffsetFacts],
) -> dict[int, ReadingVerdict]:
    """The verdicts on the candidates that are not in the chain.

    They are held. But a tracker's own count needs no review on a day for which a feed has sent the meter itself.
    """
    rest = {pk: point for pk, point in candidates.items() if point not in chain}
    sent = {pk: origin.source for pk, origin in origins.items() if origin != UNDATED}
    own_counts = {pk for pk in rest if pk in applied or sent.get(pk) == ReadingSource.GPS}
    if not own_counts:
        return dict.fromkeys(rest, ReadingVerdict.HELD)
    meters = (pk for pk, source in sent.items() if source == ReadingSource.FEED and pk not in applied)
    covered_days = {candidates[pk].day for pk in meters if candidates.get(pk) in chain}
    return {
        pk: ReadingVerdict.UNKNOWN if pk in own_counts and rest[pk].day in covered_days else ReadingVerdict.HELD
        for pk in rest
    }


def _meter_number(day: date, shown: float, replacements: Sequence[MeterReplacementFacts]) -> int:
    """The number of the meter that showed a value. On the day of a replacement, it is the one that is nearer to it."""
    return sum(
        abs(shown - each.new_value) < abs(shown - each.old_value) if each.day == day else each.day < day
        for each in replacements
    )
