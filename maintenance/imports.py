from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from core.importing import ImportOptions, Outcome
from core.permissions import Actor
from core.tables.columns import Field, Type
from core.tables.records import Record
from core.validation import check_choice
from fleet import queries as fleet
from fleet.imports.base import FOR_NEW_VEHICLES, HOURS, ODOMETER, VEHICLE_NAMES, FleetImporter
from fleet.imports.shafts import SERIAL_NAMES
from maintenance import queries
from maintenance.models import Service
from maintenance.services.work import record_service, same_work

_IDENTITY = ("date", "vehicle_id", "shaft_id", "position", "piece", "kind")
_EVERYDAY_KINDS = {
    **dict.fromkeys(["grease", "greasing", "regreasing", "re-grease", "lubrication"], "regrease"),
    "minor-inspection": "minor",
    "major-inspection": "major",
}


class ServiceImporter(FleetImporter):
    fields = (
        Field("kind", Type.CHOICE, ("service", "service type", "task"), required=True),
        Field("date", Type.DATE, ("service date", "done on", "date completed", "datum"), required=True),
        Field("serial", aliases=SERIAL_NAMES),
        Field("vehicle", aliases=VEHICLE_NAMES),
        ODOMETER,
        HOURS,
        Field("notes", Type.PROSE, ("note", "comment", "comments", "remarks")),
        Field("position", Type.CHOICE, extra=True),
        Field("piece", Type.INTEGER, extra=True),
        Field("starting_point", Type.CHOICE, extra=True),
        *FOR_NEW_VEHICLES,
    )
    needs_one_of = ("vehicle", "serial")

    def __init__(self, actor: Actor, options: ImportOptions) -> None:
        super().__init__(actor, options)
        self._voided = 0

    @classmethod
    def export_rows(cls, actor: Actor) -> Iterator[dict[str, Any]]:
        services = queries.services(actor).filter(voided_at=None)
        ordered = services.order_by("date", "vehicle__key", "shaft__key", "position", "piece", "kind", "-id").iterator()
        # An import takes the same work on the same day once, so a repeat on one day is written once.
        for _work, (service, *_earlier) in groupby(ordered, attrgetter(*_IDENTITY)):
            names = ("kind", "date", "vehicle", "odometer_km", "hours", "notes", "position")
            yield {name: getattr(service, name) for name in names} | {
                "serial": service.shaft,
                "piece": service.piece if service.piece > 1 else None,
                "starting_point": "yes" if service.is_starting_point else None,
            }

    @transaction.atomic
    def apply(self, record: Record) -> Outcome:
        values = record.values
        check_choice("starting_point", values.get("starting_point", "no"), ("yes", "no"))
        work = {
            "kind": _EVERYDAY_KINDS.get(values["kind"], values["kind"]),
            "vehicle": self.vehicle(values) if "vehicle" in values else None,
            "shaft": fleet.shaft_by_serial(self.actor, values["serial"]) if "serial" in values else None,
            **{name: values[name] for name in ("date", "position", "piece") if name in values},
        }
        known = list(same_work(Service(**work)))
        if known and all(service.voided_at for service in known):
            self._voided += 1
            return Outcome.UNCHANGED
        service, is_new = record_service(
            self.actor,
            **work,
            **{name: values[name] for name in ("odometer_km", "hours") if values.get(name, -1) >= 0},
            notes=values.get("notes", ""),
            is_starting_point=values.get("starting_point") == "yes",
            may_repeat=False,
        )
        if is_new:
            return Outcome.ADDED
        return Outcome.UNCHANGED if service.reading_id in {each.reading_id for each in known} else Outcome.CHANGED

    def notes(self) -> list[str]:
        left_out = [_("Left out, as they were voided here: %s.") % self._voided] if self._voided else []
        return super().notes() + left_out
