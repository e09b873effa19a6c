"""Collects readings from files and feeds, and stores them in bulk."""

from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache
from itertools import repeat
from operator import attrgetter, gt, itemgetter
from typing import Any, NamedTuple

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from core import audit
from core.accounts.permissions import Actor, Permission, require
from core.database.bulk import batches, insert_rows
from core.jobs.progress import Progress, tracked, unwatched
from core.models import Upload, User
from core.validation import EARLIEST_DATE, check_past
from fleet import queries
from fleet.choices import FEED_SOURCES, Meter, ReadingSource, ReadingVerdict
from fleet.models import Reading, Vehicle
from fleet.queries.meters import max_per_day
from fleet.rules.feeds import UNDATED, Origin
from fleet.rules.intake import (
    UNKNOWN,
    Meters,
    disagree,
    highest,
    is_covered,
    is_near,
    machine_value,
    machine_values,
    peaks,
)
from fleet.services.changes import changing, lock_vehicles

_INSERTED = ("vehicle", "date", "odometer_km", "hours", "km_verdict", "hours_verdict", "feed")
_BELIEVED = ReadingVerdict.BELIEVED.value  # as most will be, which saves writing them again once they are judged
_ROWS_AT_ONCE = 20_000
_DISAGREEMENTS_KEPT = 10

Day = tuple[int, Origin, int]
"""A vehicle's id, who read its meters, and a date's ordinal."""
_Offer = tuple[float, float, float, float]
"""A waiting reading: a date's ordinal, the odometer, the hours, and the row's number."""


class Disagreement(NamedTuple):
    """Two rows of a file that give different readings for one vehicle and day."""

    vehicle_id: int
    day: date
    rows: list[int]


@dataclass
class IntakeCounts:
    offered: int = 0
    empty: int = 0
    added: int = 0
    advanced: int = 0
    """A feed's stored readings that were raised to a higher value of the same day."""
    disputed: int = 0
    """Rows that differ from an earlier one about their vehicle and day."""
    disagreements: list[Disagreement] = field(default_factory=list)
    """The first few of those."""


class Intake:
    """Checks each reading as it is added, and writes them all in `store`.

    What is known already, or was voided by a person, is not added again. A value is compared only with those of its own
    origin, as the filter weighs origins differently. A feed keeps one reading a day: the highest, so that the order of
    its messages does not matter. Values that cannot be of the same day are kept apart, for the filter to judge.
    """

    def __init__(self, actor: Actor, source: ReadingSource, upload: Upload | None = None) -> None:
        require(actor, Permission.SEND_READINGS)
        self._actor, self._origin, self._upload = actor, Origin(source), upload
        # By vehicle and origin, offers laid end to end in flat arrays. That way a million take 32 MB.
        self._waiting: dict[int, dict[Origin, array[float]]] = defaultdict(lambda: defaultdict(lambda: array("d")))
        self._todays: dict[int, date] = {}
        self.tally = IntakeCounts()

    def alongside(self, source: ReadingSource) -> "Intake":
        """An intake for another source, which shares this one's counts."""
        other = Intake(self._actor, source, self._upload)
        other.tally = self.tally
        return other

    def add(
        self,
        vehicle: Vehicle,
        day: date,
        odometer_km: float | None = None,
        hours: float | None = None,
        row: int = 0,
        origin: Origin | None = None,
    ) -> None:
        """Add one reading. A negative value means "unknown". `row` is its number in a file."""
        check_past("date", day, self._today(vehicle))
        offer = day.toordinal(), machine_value("odometer_km", odometer_km), machine_value("hours", hours), row
        self._keep([vehicle.pk], [offer], origin or self._origin)

    def add_listed(
        self,
        vehicle: Vehicle,
        day: date | None,
        odometer_km: float | None = None,
        hours: float | None = None,
        origin: Origin | None = None,
    ) -> None:
        """Add the meters from a list of vehicles, unless they are known: such a list repeats them each time.

        Values with no `day` are filed under today, and yield to every reading that has a date.
        """
        known = vehicle.readings.filter(date=day) if day else vehicle.readings.exclude(source__in=FEED_SOURCES)
        given = {"odometer_km": machine_value("odometer_km", odometer_km), "hours": machine_value("hours", hours)}
        news = {name: value for name, value in given.items() if not known.filter(**{name: value}).exists()}
        origin = origin if day else UNDATED
        self.add(vehicle, day or self._today(vehicle), news.get("odometer_km"), news.get("hours"), origin=origin)

    def add_all(
        self,
        vehicles: Sequence[Vehicle],
        days: Sequence[date],
        odometers: Sequence[float | None],
        hours: Sequence[float | None],
        rows: Sequence[int],
    ) -> None:
        """Add readings that come in columns. If one is refused, none is added."""
        ids = list(map(attrgetter("id"), vehicles))
        todays = map(self._todays.get, ids, repeat(date.min))
        if min(days) < EARLIEST_DATE or any(map(gt, days, todays)):
            for vehicle, day in zip(vehicles, days, strict=True):
                check_past("date", day, self._today(vehicle))
        meters = machine_values("odometer_km", odometers), machine_values("hours", hours)
        self._keep(ids, zip(map(date.toordinal, days), *meters, rows, strict=True), self._origin)

    def store(self, progress: Progress = unwatched) -> None:
        """Write the waiting readings. Call it inside a change, whose end derives what follows from them."""
        before, changed = (self.tally.added, self.tally.advanced), set[int]()
        lock_vehicles(self._waiting)
        for ids in tracked(list(self._groups()), progress):
            if queries.vehicles(self._actor).filter(pk__in=ids).count() != len(ids):
                raise PermissionDenied(_("This vehicle is not at one of your depots."))
            changed |= self._store(ids)
        if changed:
            with changing(changed):
                self._audit(changed, added=self.tally.added - before[0], advanced=self.tally.advanced - before[1])

    def _today(self, vehicle: Vehicle) -> date:
        if vehicle.pk not in self._todays:
            self._todays[vehicle.pk] = vehicle.today
        return self._todays[vehicle.pk]

    def _keep(self, ids: Sequence[int], offers: Iterable[_Offer], origin: Origin) -> None:
        self.tally.offered += len(ids)
        for pk, offer in zip(ids, offers, strict=True):
            if offer[1] == UNKNOWN == offer[2]:
                self.tally.empty += 1
            else:
                self._waiting[pk][origin].extend(offer)

    def _groups(self) -> Iterator[list[int]]:
        """The waiting vehicles, in groups with about `_ROWS_AT_ONCE` readings."""
        for vehicles in batches(sorted(self._waiting)):
            rows = sum(len(numbers) for pk in vehicles for numbers in self._waiting[pk].values()) // 4
            yield from batches(vehicles, max(len(vehicles) * _ROWS_AT_ONCE // rows, 1))

    def _store(self, ids: list[int]) -> set[int]:
        """Write the readings of these vehicles. Returns the ids of those whose readings have changed."""
        waiting = {(pk, origin): numbers for pk in ids for origin, numbers in self._waiting.pop(pk).items()}
        days = set[float]().union(*(numbers[::4] for numbers in waiting.values()))
        stored = Reading.objects.filter(vehicle__in=ids, date__range=(_date(min(days)), _date(max(days)))).order_by()
        known: dict[tuple[int, int], list[tuple[str, str, Meters]]] = defaultdict(list)
        read_days: dict[int, set[float]] = defaultdict(set)
        columns = ("vehicle", "date", "source", "feed", "odometer_km", "hours")
        for pk, read_on, source, feed, km, hours in stored.values_list(*columns).iterator():
            known[pk, read_on.toordinal()].append((source, feed, _meters(km, hours)))
            read_days[pk].add(read_on.toordinal())

        # Most readings are the only one of their day, and are inserted as they are.
        rows: dict[str, list[tuple[Any, ...]]] = defaultdict(list)
        offered: dict[Day, list[Meters]] = {}
        for (pk, origin), numbers in waiting.items():
            alone, sharing_a_day = _split_by_shared_day(numbers, read_days[pk])
            rows[origin.source] += _rows(pk, origin, alone)
            offered |= self._by_day(pk, origin, sharing_a_day)

        # The others are inserted only if they add something to their day's readings of the same origin.
        alike: dict[Day, list[Meters]] = {}
        for pk, origin, day in offered:
            of_day = known[pk, day]
            alike[pk, origin, day] = [meters for source, feed, meters in of_day if origin.may_repeat(source, feed)]
        changed = self._advance(stored, offered, alike)
        for (pk, origin, day), candidates in offered.items():
            same_day = alike[pk, origin, day]
            for meters in candidates:
                if not (same_day and is_covered(meters, same_day)):
                    same_day.append(meters)
                    rows[origin.source] += _rows(pk, origin, [(day, *meters, 0)])

        for source, new in rows.items():
            insert_rows(Reading(source=source, upload=self._upload), _INSERTED, sorted(new, key=itemgetter(0, 1)))
            self.tally.added += len(new)
            changed.update(map(itemgetter(0), new))
        return changed

    def _by_day(self, pk: int, origin: Origin, offers: list[_Offer]) -> dict[Day, list[Meters]]:
        """Group the offers by day, and note the rows that disagree."""
        offered: dict[Day, list[Meters]] = defaultdict(list)
        first_row = 0.0
        for day, km, hours, row in sorted(offers, key=_fullest_first):
            same_day = offered[pk, origin, int(day)]
            if not same_day:
                first_row = row
            elif row and disagree(same_day[0], (km, hours)):
                self.tally.disputed += 1
                if len(self.tally.disagreements) < _DISAGREEMENTS_KEPT:
                    numbers = sorted([int(first_row), int(row)])
                    self.tally.disagreements.append(Disagreement(pk, date.fromordinal(int(day)), numbers))
            same_day.append((km, hours))
        return offered

    def _advance(
        self, stored: QuerySet[Reading], offered: dict[Day, list[Meters]], known: dict[Day, list[Meters]]
    ) -> set[int]:
        """Raise each feed's stored reading to the highest values offered for its day. Returns the vehicles' ids.

        Of a feed's values, only the highest that went into no stored reading are left in `offered`.
        """
        reach = max_per_day(Meter.KM), max_per_day(Meter.HOURS)
        of_feeds = {key: peaks(values, reach) for key, values in offered.items() if key[1].source in FEED_SOURCES}
        if not of_feeds:
            return set()
        offered.update(of_feeds)
        advanced = []
        for reading in queries.untouched(stored.filter(source__in=FEED_SOURCES)).order_by("pk"):
            key = reading.vehicle_id, reading.origin, reading.date.toordinal()
            if key not in offered:
                continue
            meters = _meters(reading.odometer_km, reading.hours)
            near = [each for each in offered[key] if is_near(each, meters, reach)]
            offered[key] = [each for each in offered[key] if each not in near]
            news = [each for each in near if not is_covered(each, known[key])]
            higher = highest([meters, *news])
            if higher != meters:
                reading.odometer_km, reading.hours = (None if value == UNKNOWN else value for value in higher)
                reading.upload = None  # It is no longer what that file said, so undoing the file leaves it.
                advanced.append(reading)
        fields = ["odometer_km", "hours", "upload"]
        Reading.objects.bulk_create(advanced, update_conflicts=True, unique_fields=["id"], update_fields=fields)
        self.tally.advanced += len(advanced)
        return {reading.vehicle_id for reading in advanced}

    def _audit(self, vehicle_ids: set[int], **counts: int) -> None:
        sender = self._actor if isinstance(self._actor, User) else None
        batch = self._upload or sender
        subject = batch if batch and len(vehicle_ids) > 1 else Vehicle.objects.get(pk=min(vehicle_ids))
        source = self._origin.source
        audit.record(self._actor, "readings added", subject, source=source, vehicles=len(vehicle_ids), **counts)


def _split_by_shared_day(numbers: Sequence[float], read_days: set[float]) -> tuple[list[_Offer], list[_Offer]]:
    """The offers that have their day to themselves, and those that share it with another or with a stored reading."""
    days = numbers[::4]
    offers = list(zip(days, numbers[1::4], numbers[2::4], numbers[3::4], strict=True))
    if len(set(days)) == len(days) and read_days.isdisjoint(days):
        return offers, []
    shared = read_days | {day for day, count in Counter(days).items() if count > 1}
    return [each for each in offers if each[0] not in shared], [each for each in offers if each[0] in shared]


def _fullest_first(offer: _Offer) -> tuple[float, bool]:
    """Sorts a row with both meters ahead of a row with one, so that the second adds nothing."""
    return offer[0], UNKNOWN in offer


def _meters(km: float | None, hours: float | None) -> Meters:
    return UNKNOWN if km is None else km, UNKNOWN if hours is None else hours


def _rows(pk: int, origin: Origin, offers: Iterable[_Offer]) -> list[tuple[Any, ...]]:
    return [
        (
            pk,
            _date(day),
            None if km == UNKNOWN else km,
            None if hours == UNKNOWN else hours,
            "" if km == UNKNOWN else _BELIEVED,
            "" if hours == UNKNOWN else _BELIEVED,
            origin.feed,
        )
        for day, km, hours, _row in offers
    ]


@lru_cache(20_000)
def _date(ordinal: float) -> str:
    return date.fromordinal(int(ordinal)).isoformat()
