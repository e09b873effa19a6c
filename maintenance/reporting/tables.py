"""The tables that a vehicle's record and a shaft's record share. A voided record stays, and says so."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from core import text
from fleet.choices import Meter
from fleet.models import Installation
from maintenance import explanations
from maintenance.meters import meter_cell
from maintenance.models import BalanceCheck, Defect, DueState, Inspection, Repair, Service, VehicleEvent
from maintenance.queries.story import work_in_words
from maintenance.reporting.content import Field, Section


def particulars(facts: Iterable[tuple[str, object]]) -> Section:
    fields = [Field(_("Item"), lambda fact: fact[0]), Field(_("Value"), lambda fact: fact[1], share=6)]
    known = [(label, value) for label, value in facts if value]
    return Section(_("Particulars"), fields, known, "particulars", lambda fact: fact[0])


def due(states: Iterable[DueState]) -> Section:
    fields = [
        Field(_("Position"), "installation.place", share=1.8),
        Field(_("Task"), "get_kind_display", share=2.6),
        Field(_("Status"), _due_status, share=1.5),
        Field(_("Counted from"), explanations.last_done, share=2.8),
        Field(_("Due"), explanations.limits, share=4),
        Field(_("Interval"), _interval, share=5.5),
    ]
    return Section(_("Due when this was made"), fields, list(states))


def stays(installations: Iterable[Installation], *subject: Field) -> Section:
    fields = [
        *subject,
        Field(_("Position"), "place"),
        Field(_("Fitted"), lambda stay: stay.installed_on or _("unknown")),
        Field(_("Removed"), "removed_on"),
        Field(_("Distance"), lambda stay: _run(stay, Meter.KM), unit="km", is_compared=False),
        Field(_("Hours"), lambda stay: _run(stay, Meter.HOURS), unit="h", share=1.6, is_compared=False),
    ]
    return Section(_("Fittings"), fields, list(installations), "fittings")


def services(records: Iterable[Service], subject: Field) -> Section:
    fields = [
        Field(_("Date"), "date"),
        Field(_("Work"), work_in_words, share=2.6),
        subject,
        Field(_("Odometer"), lambda service: meter_cell(service.reading, Meter.KM), unit="km"),
        Field(_("Hours"), lambda service: meter_cell(service.reading, Meter.HOURS), unit="h", share=1.6),
        Field(_("Notes"), _or_voided("notes"), share=4),
    ]
    return _signed(_("Services"), fields, records, "services")


def inspections(records: QuerySet[Inspection], subject: Field) -> Section:
    fields = [
        Field(_("Date"), "date"),
        Field(_("Number"), "number", share=1.7),
        Field(_("Work"), "work", share=2.6),
        subject,
        Field(_("Result"), _or_voided("get_outcome_display"), share=3),
        Field(_("Backlash"), "backlash_mm", unit="mm", share=1.7),
        Field(_("Technician"), "technician"),
        Field(_("Notes"), "notes", share=0),
    ]
    return _signed(_("Inspections"), fields, records.select_related("shaft", "vehicle"), "inspections")


def defects(records: QuerySet[Defect]) -> Section:
    fields = [
        Field(_("Found"), "inspection.date"),
        Field(_("Shaft"), "shaft"),
        Field(_("Severity"), "get_severity_display", share=1.5),
        Field(_("Defect"), "description", share=5),
        Field(_("Deferred until"), "deferred_until"),
        Field(_("Closed"), lambda defect: defect.closed_on or _("Open")),
        Field(_("How"), lambda defect: [defect.get_closure_display(), defect.remedy], share=2.5),
        Field(_("Why deferred"), lambda defect: [defect.deferral_reason, defect.deferred_by], share=0),
    ]
    return Section(_("Defects"), fields, list(records.select_related("inspection__shaft")), "defects")


def events(records: Iterable[VehicleEvent]) -> Section:
    fields = [
        Field(_("Date"), "date"),
        Field(_("Event"), "get_kind_display", share=3),
        Field(_("Notes"), _or_voided("notes"), share=7),
        Field(_("Reported by"), "signed_by"),
    ]
    return _signed(_("Events"), fields, records, "events")


def at_the_shop(repairs: QuerySet[Repair], checks: QuerySet[BalanceCheck]) -> list[Section]:
    shared = [Field(_("Date"), "date"), Field(_("Shaft"), "shaft"), Field(_("Shop"), "shop", share=3.5)]
    repair = [*shared, Field(_("What was done"), _or_voided("description"), share=7.5)]
    balance = [
        *shared,
        Field(_("Result"), _or_voided("get_outcome_display"), share=1.5),
        Field(_("Residual"), lambda check: max(check.residual_g), unit="g", share=1.5),
        Field(_("Limit"), lambda check: round(check.limit_g, 1), unit="g", share=1.3),
        Field(_("Source"), lambda check: [check.grade, check.source], share=3.2),
    ]
    return [
        _signed(_("Repairs"), repair, repairs.select_related("shaft"), "repairs"),
        _signed(_("Balance checks"), balance, checks.select_related("shaft"), "balance-checks"),
    ]


def _signed(title: str, fields: Sequence[Field], records: Iterable[Any], name: str) -> Section:
    return Section(title, [*fields, Field(_("Entered"), "entered_at", share=0)], list(records), name)


def _or_voided(attribute: str) -> Any:
    own = Field("", attribute)
    return lambda record: _("VOID: %s") % record.void_reason if record.voided_at else own.cell(record)


def _interval(state: DueState) -> str:
    """With the event that calls for the work, since the due date does not follow from the interval then."""
    rule = f"{state.interval} ({state.interval_source})"
    if not state.event_on:
        return rule
    event = {"rule": rule, "day": text.day(state.event_on), "event": state.get_event_display()}
    return _("%(rule)s. Called for by %(day)s: %(event)s") % event


def _due_status(state: DueState) -> object:
    return [state.status, _("meter not read")] if state.unchecked_meters else state.status


def _run(stay: Installation, meter: Meter) -> object:
    return run.value if (run := stay.run(meter)) else _("unknown")
