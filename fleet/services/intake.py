"""Readings from files and feeds, checked one by one and stored together. A million take 24 MB while they wait."""

from array import array
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from core import audit
from core.batches import batches
from core.bulk import insert_rows
from core.models import Upload, User
from core.permissions import Actor, Permission, require
from core.progress import Progress, tracked, unwatched
from core.validation import EARLIEST_DATE, check_past
from fleet import queries
from fleet.choices import ReadingSource, Verdict
from fleet.models import Reading, Vehicle
from fleet.queries.untouched import untouched
from fleet.rules.intake import UNKNOWN, Meters, checked_value, highest, is_covered
from fleet.services.changes import changing, lock_vehicles

_INSERTED = ("vehicle", "date", "odometer_km", "hours", "km_verdict", "hours_verdict")
_BELIEVED = Verdict.BELIEVED.value  # as most will be, which saves writing them again once they are judged
_ROWS_AT_ONCE = 20_000

Day = tuple[int, int]
"""A vehicle's id, and a date's ordinal."""


@dataclass
class Tally:
    offered: int = 0
    empty: int = 0
    added: int = 0
    advanced: int = 0


class Intake:
    """What is known already, or was voided by a person, is not added again.

    A feed keeps one reading a day: the highest, so that the order of its messages does not matter.
    """

    def __init__(self, actor: Actor, source: ReadingSource, upload: Upload | None = None) -> None:
        require(actor, Permission.SEND_READINGS)
        self._actor, self._source, self._upload = actor, source, upload
        self._waiting: dict[int, tuple[date, array[float]]] = {}
        self.tally = Tally()

    def add(self, vehicle: Vehicle, day: date, odometer_km: float | None = None, hours: float | None = None) -> None:
        """A negative value is a machine's way to say "unknown"."""
        today, numbers = self._waiting.get(vehicle.pk) or (vehicle.today, array("d"))
        if not EARLIEST_DATE <= day <= today:
            check_past("date", day, today)
        odometer_km = UNKNOWN if odometer_km is None or odometer_km < 0 else checked_value("odometer_km", odometer_km)
        hours = UNKNOWN if hours is None or hours < 0 else checked_value("hours", hours)
        self.tally.offered += 1
        if odometer_km == hours == UNKNOWN:
            self.tally.empty += 1
            return
        if not numbers:
            self._waiting[vehicle.pk] = today, numbers
        numbers.extend((day.toordinal(), odometer_km, hours))

    def store(self, progress: Progress = unwatched) -> None:
        """Runs inside `changing`, which derives what follows."""
        before, changed = (self.tally.added, self.tally.advanced), set[int]()
        lock_vehicles(self._waiting)
        for ids in tracked(list(self._groups()), progress):
            if queries.vehicles(self._actor).filter(pk__in=ids).count() != len(ids):
                raise PermissionDenied(_("This vehicle is not at one of your depots."))
            changed |= self._store(ids)
        if changed:
            with changing(changed):
                self._audit(changed, added=self.tally.added - before[0], advanced=self.tally.advanced - before[1])

    def _groups(self) -> Iterator[list[int]]:
        for vehicles in batches(sorted(self._waiting)):
            rows = sum(len(self._waiting[pk][1]) for pk in vehicles) // 3
            yield from batches(vehicles, max(len(vehicles) * _ROWS_AT_ONCE // rows, 1))

    def _store(self, ids: list[int]) -> set[int]:
        offered = self._take_waiting(ids)
        days = [day for _pk, day in offered]
        stored = Reading.objects.filter(vehicle__in=ids, date__range=(_date(min(days)), _date(max(days)))).order_by()
        known: dict[Day, list[Meters]] = defaultdict(list)
        for pk, day, km, hours in stored.values_list("vehicle", "date", "odometer_km", "hours").iterator():
            known[pk, day.toordinal()].append(_meters(km, hours))
        advanced = self._advance(stored, offered, known) if self._source == ReadingSource.FEED else set()
        rows = []
        for key, candidates in offered.items():
            same_day = known.get(key, [])
            for meters in candidates:
                if not (same_day and is_covered(meters, same_day)):
                    same_day.append(meters)
                    rows.append(_row(key, meters))
        insert_rows(Reading(source=self._source, upload=self._upload), _INSERTED, rows)
        self.tally.added += len(rows)
        return advanced | {row[0] for row in rows}

    def _take_waiting(self, ids: list[int]) -> dict[Day, list[Meters]]:
        offered: dict[Day, list[Meters]] = defaultdict(list)
        for pk in ids:
            numbers = iter(self._waiting.pop(pk)[1])
            for day, km, hours in sorted(zip(numbers, numbers, numbers, strict=True), key=_fullest_first):
                offered[pk, int(day)].append((km, hours))
        return offered

    def _advance(
        self, stored: QuerySet[Reading], offered: dict[Day, list[Meters]], known: dict[Day, list[Meters]]
    ) -> set[int]:
        """Reduce each day to its highest values, and give those to the feed's own reading where there is one."""
        offered.update({key: [highest(candidates)] for key, candidates in offered.items()})
        advanced = []
        for reading in untouched(stored.filter(source=ReadingSource.FEED)):
            key, meters = (reading.vehicle_id, reading.date.toordinal()), _meters(reading.odometer_km, reading.hours)
            news = [each for each in offered.pop(key, []) if not is_covered(each, known[key])]
            if (higher := highest([meters, *news])) != meters:
                reading.odometer_km, reading.hours = _row(key, higher)[2:4]
                reading.upload = None  # It is no longer what that file said, so undoing the file leaves it.
                advanced.append(reading)
        fields = ["odometer_km", "hours", "upload"]
        Reading.objects.bulk_create(advanced, update_conflicts=True, unique_fields=["id"], update_fields=fields)
        self.tally.advanced += len(advanced)
        return {reading.vehicle_id for reading in advanced}

    def _audit(self, vehicle_ids: set[int], **counts: int) -> None:
        sender = self._actor if isinstance(self._actor, User) else None
        subject = (len(vehicle_ids) > 1 and (self._upload or sender)) or Vehicle.objects.get(pk=min(vehicle_ids))
        audit.record(self._actor, "readings added", subject, source=self._source, vehicles=len(vehicle_ids), **counts)


def _fullest_first(numbers: tuple[float, float, float]) -> tuple[float, bool]:
    """So that a row with one meter adds nothing to a row with both, whichever comes first in the file."""
    return numbers[0], UNKNOWN in numbers


def _meters(km: float | None, hours: float | None) -> Meters:
    return UNKNOWN if km is None else km, UNKNOWN if hours is None else hours


def _row(key: Day, meters: Meters) -> tuple[Any, ...]:
    km, km_verdict = (None, "") if meters[0] == UNKNOWN else (meters[0], _BELIEVED)
    hours, hours_verdict = (None, "") if meters[1] == UNKNOWN else (meters[1], _BELIEVED)
    return key[0], _date(key[1]), km, hours, km_verdict, hours_verdict


@lru_cache(20_000)
def _date(ordinal: int) -> str:
    return date.fromordinal(ordinal).isoformat()
