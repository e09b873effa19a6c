from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from itertools import groupby
from operator import attrgetter
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from catalog.choices import ServiceKind
from core.importing import ImportOptions, Outcome, Report
from core.models import Upload
from core.permissions import Actor
from core.tables.fields import Field, Type
from core.tables.records import Record
from core.validation import check_choice
from fleet import queries as fleet
from fleet.imports.base import FleetImporter
from fleet.imports.columns import DISTANCE_UNIT, FOR_NEW_VEHICLES, HOURS, ODOMETER, VEHICLE, names
from fleet.imports.shafts import POSITION, SERIAL
from fleet.rules.intake import EARLIEST_READING
from maintenance import queries
from maintenance.models import Service
from maintenance.services.work import record_service, same_work

_IDENTITY = ("date", "vehicle_id", "shaft_id", "position", "piece", "kind")
_KINDS = {
    ServiceKind.REGREASE.value: names(
        "grease, greased, greasing, regreased, regreasing, lube, lubrication, abschmieren, nachschmieren, schmieren, "
        "schmierung, schmierdienst"
    ),
    ServiceKind.MINOR.value: names("minor inspection, minor service, small inspection, kleine inspektion"),
    ServiceKind.MAJOR.value: names("major inspection, major service, large inspection, große inspektion"),
}
_KIND_NAMES = names("service, service type, type of service, task, work, work done, art, wartungsart, tätigkeit")
_DATE_NAMES = names("service date, done on, date done, date completed, completed on, datum, tag, erledigt am")
_YES_OR_NO = {"yes": names("y, true, 1, x, ja"), "no": names("n, false, 0, nein")}


class ServiceImporter(FleetImporter):
    kind = "services"
    subjects = ("service",)
    fields = (
        Field("kind", Type.CHOICE, _KIND_NAMES, required=True, choices=_KINDS, example=ServiceKind.REGREASE.value),
        Field("date", Type.DATE, _DATE_NAMES, required=True, example=date(2025, 9, 30), earliest=EARLIEST_READING),
        SERIAL,
        VEHICLE,
        replace(ODOMETER, example=128_900),
        replace(HOURS, example=3290),
        Field("notes", Type.PROSE, names("note, comment, comments, remarks, bemerkung, bemerkungen, notiz")),
        replace(POSITION, extra=True),
        Field("piece", Type.INTEGER, extra=True),
        Field("starting_point", Type.CHOICE, extra=True, choices=_YES_OR_NO),
        DISTANCE_UNIT,
        *FOR_NEW_VEHICLES,
    )
    needs_one_of = (("vehicle", "serial"),)

    def __init__(self, actor: Actor, options: ImportOptions, upload: Upload | None) -> None:
        super().__init__(actor, options, upload)
        self._voided = 0

    @classmethod
    def export_rows(cls, actor: Actor) -> Iterator[dict[str, Any]]:
        services = queries.services(actor).filter(voided_at=None)
        ordered = services.order_by("date", "vehicle__key", "shaft__key", "position", "piece", "kind", "-id").iterator()
        # An import takes the same work on the same day once, so a repeat on one day is written once.
        for _work, (service, *_earlier) in groupby(ordered, attrgetter(*_IDENTITY)):
            kept = ("kind", "date", "vehicle", "odometer_km", "hours", "notes", "position")
            yield {name: getattr(service, name) for name in kept} | {
                "serial": service.shaft,
                "piece": service.piece if service.piece > 1 else None,
                "starting_point": "yes" if service.is_starting_point else None,
            }

    @transaction.atomic
    def apply(self, record: Record) -> Outcome:
        values = record.values
        check_choice("starting_point", values.get("starting_point", "no"), ("yes", "no"))
        work = {
            "kind": values["kind"],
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

    def complete(self, report: Report) -> None:
        super().complete(report)
        if self._voided:
            report.notes.append(_("Left out, as they were voided here: %s.") % self._voided)
