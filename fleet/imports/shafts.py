from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from catalog.queries import product_by_code
from core.importing import Agreement, ImportOptions, Outcome
from core.models import Upload
from core.permissions import Actor
from core.tables.fields import Field, Type
from core.tables.records import Record
from core.text import match_key
from core.validation import refusal
from fleet import queries
from fleet.choices import Greasing, Meter, Position
from fleet.imports.base import FleetImporter
from fleet.imports.columns import FOR_NEW_VEHICLES, VEHICLE, names
from fleet.models import Installation, Shaft, Vehicle
from fleet.services import installations, shafts
from fleet.services.readings import is_same_or_corrected

SERIAL = Field("serial", aliases=names("serial no, shaft serial, shaft, shaft no, s/n, seriennummer, serien nr, welle"))
POSITION = Field(
    "position",
    Type.CHOICE,
    ("einbauort",),
    choices={
        Position.REAR.value: names("rear axle, main, hinten, hinterachse"),
        Position.FRONT.value: names("front axle, vorn, vorne, vorderachse"),
        Position.INTER_AXLE.value: names("tandem, zwischenachse"),
        Position.TRANSFER.value: names("transfer case, transfer box, verteilergetriebe"),
        Position.ENGINE.value: ("motor",),
    },
)

_INSTALLED_ON = names("fitted on, date fitted, date installed, installation date, einbaudatum, eingebaut am")
_GREASING = {
    Greasing.REGREASABLE.value: names("greasable, greaseable, regreaseable, nachschmierbar"),
    Greasing.MAINTENANCE_FREE.value: names("sealed, sealed for life, lubed for life, wartungsfrei"),
}
_DESCRIPTION = ("product", "greasing", "flange", "received_on")
_STAY = tuple(f"{end}_{part}" for end in ("installed", "removed") for part in ("on", *Meter))


class ShaftImporter(FleetImporter):
    """One row for each installation. A row without a vehicle is a shaft in store."""

    kind = "shafts"
    subjects = ("shaft",)
    fields = (
        replace(SERIAL, required=True, example="S-4711"),
        Field("product", Type.CHOICE, names("product code, produkt"), example="spicer-slip-2055"),
        VEHICLE,
        replace(POSITION, example=Position.REAR.value),
        Field("piece", Type.INTEGER, example=1),
        Field("greasing", Type.CHOICE, ("schmierung",), choices=_GREASING, example=Greasing.REGREASABLE.value),
        Field("installed_on", Type.DATE, _INSTALLED_ON, example=date(2025, 6, 30)),
        Field("installed_km", Type.DISTANCE, names("fitted km, km at fitting, einbau km"), example=120_500),
        Field("installed_hours", Type.HOURS, ("fitted hours",), example=3100),
        Field("removed_on", Type.DATE, names("date removed, removal date, ausbaudatum, ausgebaut am")),
        Field("removed_km", Type.DISTANCE, names("km at removal, ausbau km")),
        Field("removed_hours", Type.HOURS),
        Field("flange", Type.CHOICE, extra=True),
        Field("bolt_torque_nm", Type.INTEGER, extra=True),
        Field("received_on", Type.DATE, extra=True),
        Field("scrapped_on", Type.DATE, extra=True),
        Field("scrap_reason", Type.PROSE, extra=True),
        *FOR_NEW_VEHICLES,
    )

    def __init__(self, actor: Actor, options: ImportOptions, upload: Upload | None) -> None:
        super().__init__(actor, options, upload)
        self._agreement = Agreement("serial")

    @classmethod
    def export_rows(cls, actor: Actor) -> Iterator[dict[str, Any]]:
        stays: dict[int, list[dict[str, Any]]] = {}
        for each in queries.installations(actor):
            kept = ("vehicle", "position", "piece", "installed_on", "removed_on", "bolt_torque_nm")
            stays.setdefault(each.shaft_id, []).append(
                {name: getattr(each, name) for name in kept} | each.meter_values()
            )
        for shaft in queries.shafts(actor).exclude(serial=None):
            row = {name: getattr(shaft, name) for name in ("serial", *_DESCRIPTION, "scrapped_on", "scrap_reason")}
            row["product"] = shaft.product and shaft.product.code
            own = stays.get(shaft.pk, [{}])
            last_vehicle = own[-1].get("vehicle")
            if not last_vehicle or shaft.depot != last_vehicle.depot:
                row["depot"] = shaft.depot
            yield from (row | stay for stay in own)

    def ordered(self, records: Iterator[Record]) -> list[Record]:
        """Oldest first, so that a removal frees its place before the next fitting needs it."""
        return sorted(
            records,
            key=lambda record: (record.values.get("installed_on", date.min), record.values.get("removed_on", date.max)),
        )

    @transaction.atomic
    def apply(self, record: Record) -> Outcome:
        values = record.values
        self._agreement.check(record, _DESCRIPTION)
        vehicle = self.vehicle(values) if "vehicle" in values else None
        if vehicle is None and any(name in values for name in _STAY):
            raise refusal("vehicle", _("A fitting or a removal needs its vehicle."))
        shaft, outcome = self._shaft(vehicle, values)
        outcomes = {outcome, self._install(shaft, vehicle, values) if vehicle else outcome, self._shelve(shaft, values)}
        return next(outcome for outcome in Outcome if outcome in outcomes)

    def _shaft(self, vehicle: Vehicle | None, values: dict[str, Any]) -> tuple[Shaft, Outcome]:
        details = {name: values[name] for name in _DESCRIPTION if name in values}
        if "product" in details:
            details["product"] = product_by_code(details["product"])
        if shaft := queries.shafts(self.actor).filter(key=match_key(values["serial"])).first():
            if all(getattr(shaft, name) == value for name, value in details.items()):
                return shaft, Outcome.UNCHANGED
            return shafts.change_shaft(self.actor, shaft, **details), Outcome.CHANGED
        details["serial"] = values["serial"]
        if vehicle and "installed_on" not in values:
            stand_ins = vehicle.installations.filter(shaft__serial=None, removed_on=None, **_place(values))
            if stand_in := stand_ins.first():
                return shafts.change_shaft(self.actor, stand_in.shaft, **details), Outcome.ADDED
        depot = vehicle.depot if vehicle else self.depot(values.get("depot"))
        return shafts.add_shaft(self.actor, depot=depot, **details), Outcome.ADDED

    def _install(self, shaft: Shaft, vehicle: Vehicle, values: dict[str, Any]) -> Outcome:
        stay = {name: values[name] for name in (*_STAY, "bolt_torque_nm") if name in values}
        here = Installation.objects.filter(shaft=shaft, vehicle=vehicle, **_place(values))
        if "installed_on" in stay:
            known = (
                here.filter(installed_on=stay["installed_on"]).last()
                or here.filter(installed_on=None, removed_on=None).first()
            )
        else:
            known = here.filter(installed_on=None).first() or here.last()
        if known is None:
            installations.fit_shaft(self.actor, shaft, vehicle, **_place(values), **stay)
            return Outcome.ADDED
        news = {name: value for name, value in stay.items() if not _is_known(known, name, value)}
        if news:
            installations.correct_installation(self.actor, known, **news)
        return Outcome.CHANGED if news else Outcome.UNCHANGED

    def _shelve(self, shaft: Shaft, values: dict[str, Any]) -> Outcome:
        """Where a shaft that is off its vehicle is kept, and whether it has been scrapped."""
        if not values.keys() & {"depot", "scrapped_on"}:
            return Outcome.UNCHANGED
        shaft, outcome = queries.shafts(self.actor).get(pk=shaft.pk), Outcome.UNCHANGED
        if not shaft.installation and (depot := self.depot(values.get("depot"))) and depot != shaft.depot:
            shaft, outcome = shafts.change_shaft(self.actor, shaft, depot=depot), Outcome.CHANGED
        if "scrapped_on" in values and not shaft.scrapped_on:
            reason = values.get("scrap_reason", _("Imported as scrapped"))
            shafts.scrap_shaft(self.actor, shaft, scrapped_on=values["scrapped_on"], reason=reason)
            outcome = Outcome.CHANGED
        return outcome


def _place(values: dict[str, Any]) -> dict[str, Any]:
    return {"position": values.get("position", Position.REAR), "piece": values.get("piece", 1)}


def _is_known(installation: Installation, name: str, value: Any) -> bool:
    end, _underscore, meter = name.partition("_")
    if meter not in Meter.values:
        return bool(getattr(installation, name) == value)
    # An old file must not undo the correction of a reading.
    reading = getattr(installation, f"{end}_reading")
    return reading is not None and is_same_or_corrected(reading, {Meter(meter): round(value, 2)})
