"""Taking readings in. Whether to believe them is decided afterwards, from all of them together."""

import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date

from django.utils import timezone
from django.utils.translation import gettext as _

from core import audit
from core.batches import batches
from core.models import Role
from core.permissions import Actor, Permission, require
from core.validation import check_past, refusal
from fleet.choices import Meter, ReadingSource
from fleet.models import Reading, Vehicle
from fleet.services.changes import changing, visible_vehicle

_LARGEST = 1e12
_FROM_A_MACHINE = (ReadingSource.IMPORT, ReadingSource.FEED)


class ReadingBatch:
    """Checks readings one by one, and stores them together."""

    def __init__(self, actor: Actor, source: ReadingSource) -> None:
        self._actor, self._source = actor, source
        self._known: dict[int, dict[date, list[Reading]]] = {}
        self._new: dict[Vehicle, list[Reading]] = defaultdict(list)

    def add(
        self, vehicle: Vehicle, day: date, odometer_km: float | None = None, hours: float | None = None
    ) -> tuple[Reading | None, bool]:
        """The reading that stands for these values, and whether it is new.

        A file or a feed gets none for values that say "unknown", or that a person has voided.
        """
        from_a_machine = self._source in _FROM_A_MACHINE
        check_past("date", day, vehicle.today)
        values = meter_values(odometer_km, hours, negative_is_unknown=from_a_machine)
        same_day = self._known_readings(vehicle)[day]
        if not values:
            if from_a_machine:
                return None, False
            raise refusal("odometer_km", _("Enter the odometer, the hours or both."))
        for known in sorted(same_day, key=lambda known: known.voided_at is not None):
            if values.items() <= known.values.items() and (from_a_machine or not known.voided_at):
                return (known.corrected_by if known.voided_at else known), False
        if self._source == ReadingSource.FEED and (earlier := _days_feed_reading(same_day)):
            return earlier, self._advance(earlier, values)
        reading = Reading(vehicle=vehicle, date=day, source=self._source)
        _set(reading, values)
        same_day.append(reading)
        self._new[vehicle].append(reading)
        return reading, True

    def store(self) -> None:
        with changing(vehicle.pk for vehicle in self._new):
            for batch in batches((reading for readings in self._new.values() for reading in readings), 5000):
                Reading.objects.bulk_create(batch)
            for vehicle, readings in self._new.items():
                if len(readings) == 1:
                    audit.record(self._actor, "added", readings[0], source=self._source)
                else:
                    days = [reading.date for reading in readings]
                    audit.record(
                        self._actor, "readings added", vehicle, count=len(days), first=min(days), last=max(days)
                    )
        self._new.clear()

    def _known_readings(self, vehicle: Vehicle) -> dict[date, list[Reading]]:
        if vehicle.pk not in self._known:
            with changing([vehicle.pk]):
                visible_vehicle(self._actor, vehicle)
                self._known[vehicle.pk] = defaultdict(list)
                for reading in vehicle.readings.all():
                    self._known[vehicle.pk][reading.date].append(reading)
        return self._known[vehicle.pk]

    def _advance(self, reading: Reading, values: dict[Meter, float]) -> bool:
        """A feed keeps one reading a day: the highest, so that the order of its messages does not matter."""
        higher = {meter: value for meter, value in values.items() if value > reading.values.get(meter, -1)}
        if reading.pk is None:
            _set(reading, higher)
            return bool(higher)
        return audit.save(self._actor, "advanced", reading, {meter.field: value for meter, value in higher.items()})


@contextmanager
def recording_readings(actor: Actor, source: ReadingSource = ReadingSource.TYPED) -> Iterator[ReadingBatch]:
    require(actor, Permission.SEND_READINGS)
    batch = ReadingBatch(actor, ReadingSource.FEED if actor.role == Role.FEED else source)
    with changing():
        yield batch
        batch.store()


def record_reading(
    actor: Actor,
    vehicle: Vehicle,
    *,
    date: date,
    odometer_km: float | None = None,
    hours: float | None = None,
    source: ReadingSource = ReadingSource.TYPED,
) -> Reading | None:
    with recording_readings(actor, source) as batch:
        reading, _is_new = batch.add(vehicle, date, odometer_km, hours)
    if reading:
        reading.refresh_from_db()
    return reading


def release_reading(actor: Actor, reading: Reading | None, reason: str) -> None:
    """Void a reading that came with a service or an installation, once none refers to it any more."""
    if not reading or reading.voided_at or reading.source not in (ReadingSource.SERVICE, ReadingSource.INSTALLATION):
        return
    users = (getattr(reading, str(relation.get_accessor_name())) for relation in Reading._meta.related_objects)
    if not any(related.exists() for related in users):
        audit.save(actor, "voided", reading, {"voided_at": timezone.now(), "void_reason": reason})


def is_same_or_corrected(reading: Reading, values: dict[Meter, float]) -> bool:
    """Whether the reading has these values, or had them before a correction."""
    versions = [reading, *Reading.objects.filter(corrected_by=reading)]
    return any(values.items() <= version.values.items() for version in versions)


def meter_values(
    odometer_km: float | None, hours: float | None, *, negative_is_unknown: bool = False
) -> dict[Meter, float]:
    given = {Meter.KM: odometer_km, Meter.HOURS: hours}
    return {
        meter: checked_value(meter.field, value)
        for meter, value in given.items()
        if value is not None and not (negative_is_unknown and value < 0)
    }


def checked_value(field: str, value: float) -> float:
    if value < 0:
        raise refusal(field, _("A meter cannot show less than zero. Leave it empty if it is not known."))
    if not math.isfinite(value) or value > _LARGEST:
        raise refusal(field, _("No meter shows such a number."))
    return round(float(value), 2)


def _days_feed_reading(same_day: list[Reading]) -> Reading | None:
    """The feed's own reading of that day, unless a person has had a say on it."""
    for reading in same_day:
        untouched = not (reading.voided_at or reading.km_ruling or reading.hours_ruling)
        if reading.source == ReadingSource.FEED and untouched:
            return reading
    return None


def _set(reading: Reading, values: dict[Meter, float]) -> None:
    for meter, value in values.items():
        setattr(reading, meter.field, value)
