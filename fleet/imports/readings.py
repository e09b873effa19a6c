from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from core.importing import Outcome
from core.permissions import Actor
from core.tables.columns import Field, Type
from core.tables.records import Record
from core.validation import fields_renamed, refusal
from fleet import queries
from fleet.choices import Meter, ReadingSource
from fleet.imports.base import FOR_NEW_VEHICLES, HOURS, ODOMETER, VEHICLE_NAMES, FleetImporter
from fleet.models import Reading, Vehicle
from fleet.services import review
from fleet.services.readings import recording_readings


class ReadingImporter(FleetImporter):
    """A row with `new_odometer_km` or `new_hours` is a replaced meter; its other value is the old meter's last."""

    fields = (
        Field("vehicle", aliases=VEHICLE_NAMES, required=True),
        Field("date", Type.DATE, ("reading date", "read on", "day", "datum"), required=True),
        ODOMETER,
        HOURS,
        Field("km_ruling", Type.CHOICE, extra=True),
        Field("hours_ruling", Type.CHOICE, extra=True),
        Field("new_odometer_km", Type.DISTANCE, extra=True),
        Field("new_hours", Type.HOURS, extra=True),
        *FOR_NEW_VEHICLES,
    )
    needs_one_of = ("odometer_km", "hours")

    @classmethod
    def export_rows(cls, actor: Actor) -> Iterator[dict[str, Any]]:
        readings = (
            queries.readings(actor).filter(voided_at=None).order_by("vehicle__key", "date", "odometer_km", "hours")
        )
        names = ("date", "odometer_km", "hours", "km_ruling", "hours_ruling")
        for fleet_number, *values in readings.values_list("vehicle__fleet_number", *names).distinct().iterator():
            yield {"vehicle": fleet_number, **dict(zip(names, values, strict=True))}
        for replacement in queries.meter_replacements(actor).order_by("vehicle__key", "date", "meter"):
            field = Meter(replacement.meter).field
            meters = {field: replacement.old_value, f"new_{field}": replacement.new_value}
            yield {"vehicle": replacement.vehicle, "date": replacement.date, **meters}

    @contextmanager
    def batch(self) -> Iterator[None]:
        with super().batch(), recording_readings(self.actor, ReadingSource.IMPORT) as self._readings:
            yield

    def ordered(self, records: list[Record]) -> list[Record]:
        # A ruling can only be checked once the replaced meters are known.
        return sorted(records, key=lambda record: "km_ruling" in record.values or "hours_ruling" in record.values)

    def apply(self, record: Record) -> Outcome:
        values = record.values
        if replaced := [meter for meter in Meter if f"new_{meter.field}" in values]:
            with transaction.atomic():
                added = [self._replace(self.vehicle(values), meter, values) for meter in replaced]
            return Outcome.ADDED if any(added) else Outcome.UNCHANGED
        # A savepoint for each of a million rows would be slow; only a vehicle's first row can leave something behind.
        with nullcontext() if self.has_found(values["vehicle"]) else transaction.atomic():
            meters = values.get("odometer_km"), values.get("hours")
            reading, is_new = self._readings.add(self.vehicle(values), values["date"], *meters)
        is_ruled = reading is not None and self._rule(reading, values)
        return Outcome.ADDED if is_new else Outcome.CHANGED if is_ruled else Outcome.UNCHANGED

    def _rule(self, reading: Reading, values: dict[str, Any]) -> bool:
        """A ruling made here outranks the file's."""
        meters = [meter for meter in Meter if f"{meter}_ruling" in values and not getattr(reading, f"{meter}_ruling")]
        for meter in meters:
            self._readings.store()
            with fields_renamed(ruling=f"{meter}_ruling", meter=f"{meter}_ruling"):
                review.rule_on_reading(self.actor, reading, meter=meter, ruling=values[f"{meter}_ruling"])
        return bool(meters)

    def _replace(self, vehicle: Vehicle, meter: Meter, values: dict[str, Any]) -> bool:
        if meter.field not in values:
            raise refusal(meter.field, _("A replaced meter needs the old meter's last value."))
        replacement = {"meter": meter, "date": values["date"], "old_value": round(values[meter.field], 2)}
        replacement["new_value"] = round(values[f"new_{meter.field}"], 2)
        if vehicle.meter_replacements.filter(**replacement).exists():
            return False
        with fields_renamed(old_value=meter.field, new_value=f"new_{meter.field}"):
            review.replace_meter(self.actor, vehicle, **replacement)
        return True
