import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from core.importing import ImportOptions, Outcome
from core.permissions import Actor
from core.tables.columns import Field, Type
from core.tables.records import Record, cell_text
from core.text import match_key
from core.validation import fields_renamed, refusal
from fleet import queries
from fleet.choices import Departure, Meter, ReadingSource
from fleet.imports.base import HOURS, ODOMETER, VEHICLE_NAMES, FleetImporter
from fleet.models import Vehicle
from fleet.services import vehicles
from fleet.services.readings import recording_readings

_DETAILS = (
    "duty_class",
    "registration",
    "vin",
    "make",
    "model",
    "year",
    "layout",
    "operator",
    "in_service",
    "telematics_id",
)


class VehicleImporter(FleetImporter):
    fields = (
        Field("vehicle", aliases=VEHICLE_NAMES, required=True),
        Field("duty_class", Type.CHOICE, ("duty",)),
        Field(
            "registration", aliases=("reg", "reg no", "registration number", "plate", "licence plate", "license plate")
        ),
        Field("vin", aliases=("chassis no", "chassis number")),
        Field("make", aliases=("manufacturer",)),
        Field("model"),
        Field("year", Type.INTEGER, ("reg year", "model year", "year of manufacture")),
        Field("layout", aliases=("axle configuration", "wheel formula")),
        Field("depot", aliases=("garage", "home depot")),
        Field("operator"),
        Field("in_service", Type.DATE, ("in service date", "in service since")),
        Field("telematics_id", aliases=("device id",)),
        ODOMETER,
        HOURS,
        Field("read_on", Type.DATE, ("reading date", "odometer date")),
        Field("km_read_on", Type.DATE, extra=True),
        Field("hours_read_on", Type.DATE, extra=True),
        Field("sold_on", Type.DATE, extra=True),
        Field("retired_on", Type.DATE, extra=True),
    )

    def __init__(self, actor: Actor, options: ImportOptions) -> None:
        super().__init__(actor, replace(options, add_vehicles=False))
        self._first_records: dict[str, Record] = {}

    @classmethod
    def export_rows(cls, actor: Actor) -> Iterator[dict[str, Any]]:
        for vehicle in queries.vehicles(actor):
            row = {name: getattr(vehicle, name) for name in (*_DETAILS, "depot", "odometer_km", "hours", "read_on")}
            for name in ("km_read_on", "hours_read_on"):
                if getattr(vehicle, name) != vehicle.read_on:
                    row[name] = getattr(vehicle, name)
            yield {"vehicle": vehicle.fleet_number, f"{vehicle.departure}_on": vehicle.left_on, **row}

    @transaction.atomic
    def apply(self, record: Record) -> Outcome:
        values = record.values
        self._check_against_earlier_row(record)
        details = {name: values[name] for name in _DETAILS if name in values}
        if "layout" in details:
            details["layout"] = re.sub(r"\s*[x×*]\s*", "x", details["layout"].lower())
        if "depot" in values:
            details["depot"] = self.depot(values["depot"])

        vehicle = queries.vehicles(self.actor).filter(key=match_key(values["vehicle"])).first()
        if vehicle is None:
            with fields_renamed(fleet_number="vehicle"):
                vehicle = vehicles.add_vehicle(self.actor, fleet_number=values["vehicle"], **details)
            outcome = Outcome.ADDED
        elif any(getattr(vehicle, name) != value for name, value in details.items()):
            vehicle, outcome = vehicles.change_vehicle(self.actor, vehicle, **details), Outcome.CHANGED
        else:
            outcome = Outcome.UNCHANGED
        changed = [self._read_meters(vehicle, values), self._depart(vehicle, values)]
        return Outcome.CHANGED if outcome is Outcome.UNCHANGED and any(changed) else outcome

    def _check_against_earlier_row(self, record: Record) -> None:
        first = self._first_records.setdefault(match_key(record.values["vehicle"]), record)
        for name, value in record.values.items():
            if name != "vehicle" and first.values.get(name, value) != value:
                message = _("Row %(number)s has “%(other)s” for the same vehicle.")
                raise refusal(name, message, number=first.row.number, other=cell_text(first.values[name]))

    def _read_meters(self, vehicle: Vehicle, values: dict[str, Any]) -> bool:
        by_day: dict[Any, dict[str, float]] = {}
        for meter in Meter:
            day = values.get(f"{meter}_read_on") or values.get("read_on")
            value = values.get(meter.field)
            # The same value again says nothing new, unless it comes with a date of its own.
            is_current = value is not None and round(value, 2) == getattr(vehicle, meter.field)
            if value is not None and not (is_current and day in (None, getattr(vehicle, f"{meter}_read_on"))):
                by_day.setdefault(day or vehicle.today, {})[meter.field] = value
        if not by_day:
            return False
        with fields_renamed(date="read_on"), recording_readings(self.actor, ReadingSource.IMPORT) as batch:
            added = [batch.add(vehicle, day, **meters)[1] for day, meters in by_day.items()]
        return any(added)

    def _depart(self, vehicle: Vehicle, values: dict[str, Any]) -> bool:
        for departure in Departure:
            if left_on := values.get(f"{departure}_on"):
                with fields_renamed(left_on=f"{departure}_on"):
                    vehicles.record_departure(self.actor, vehicle, departure=departure, left_on=left_on)
                return (vehicle.departure, vehicle.left_on) != (departure, left_on)
        return False
