"""The tables that a vehicle's record and a shaft's record share. A voided record stays, and says so."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from core.units import text
from fleet.choices import Meter
from fleet.models import Installation
from maintenance.inspections.queries.timeline import service_in_words
from maintenance.models import BalanceCheck, Defect, DueState, Inspection, Repair, Service, VehicleEvent
from maintenance.reports.contents import ReportColumn, ReportSection
from maintenance.schedule import explanations
from maintenance.schedule.columns import meter_cell


def particulars(facts: Iterable[tuple[str, object]]) -> ReportSection:
    fields = [ReportColumn(_("Item"), lambda fact: fact[0]), ReportColumn(_("Value"), lambda fact: fact[1], share=6)]
    known = [(label, value) for label, value in facts if value]
    return ReportSection(_("Particulars"), fields, known, "particulars", lambda fact: fact[0])


def due(states: Iterable[DueState]) -> ReportSection:
    fields = [
        ReportColumn(_("Position"), "installation.place", share=1.8),
        ReportColumn(_("Task"), "get_kind_display", share=2.6),
        ReportColumn(_("Status"), _due_status, share=1.5),
        ReportColumn(_("Counted from"), explanations.last_done, share=2.8),
        ReportColumn(_("Due"), explanations.limits, share=4),
        ReportColumn(_("Interval"), _interval, share=5.5),
    ]
    return ReportSection(_("Due when this was made"), fields, list(states))


def installations(installations: Iterable[Installation], *subject: ReportColumn) -> ReportSection:
    fields = [
        *subject,
        ReportColumn(_("Position"), "place"),
        ReportColumn(_("Fitted"), lambda each: each.installed_on or _("unknown")),
        ReportColumn(_("Removed"), "removed_on"),
        ReportColumn(_("Distance"), lambda each: _run(each, Meter.KM), unit="km", is_compared=False),
        ReportColumn(_("Hours"), lambda each: _run(each, Meter.HOURS), unit="h", share=1.6, is_compared=False),
    ]
    return ReportSection(_("Fittings"), fields, list(installations), "fittings")


def services(records: Iterable[Service], subject: ReportColumn) -> ReportSection:
    fields = [
        ReportColumn(_("Date"), "date"),
        ReportColumn(_("Work"), service_in_words, share=2.6),
        subject,
        ReportColumn(_("Odometer"), lambda service: meter_cell(service.reading, Meter.KM), unit="km"),
        ReportColumn(_("Hours"), lambda service: meter_cell(service.reading, Meter.HOURS), unit="h", share=1.6),
        ReportColumn(_("Notes"), _or_voided("notes"), share=4),
    ]
    return _signed(_("Services"), fields, records, "services")


def inspections(records: QuerySet[Inspection], subject: ReportColumn) -> ReportSection:
    fields = [
        ReportColumn(_("Date"), "date"),
        ReportColumn(_("Number"), "number", share=1.7),
        ReportColumn(_("Work"), "work", share=2.6),
        subject,
        ReportColumn(_("Result"), _or_voided("get_outcome_display"), share=3),
        ReportColumn(_("Backlash"), "backlash_mm", unit="mm", share=1.7),
        ReportColumn(_("Technician"), "technician"),
        ReportColumn(_("Notes"), "notes", share=0),
    ]
    return _signed(_("Inspections"), fields, records.select_related("shaft", "vehicle"), "inspections")


def defects(records: QuerySet[Defect]) -> ReportSection:
    fields = [
        ReportColumn(_("Found"), "inspection.date"),
        ReportColumn(_("Shaft"), "shaft"),
        ReportColumn(_("Severity"), "get_severity_display", share=1.5),
        ReportColumn(_("Defect"), "description", share=5),
        ReportColumn(_("Deferred until"), "deferred_until"),
        ReportColumn(_("Closed"), lambda defect: defect.closed_on or _("Open")),
        ReportColumn(_("How"), lambda defect: [defect.get_closure_display(), defect.remedy], share=2.5),
        ReportColumn(_("Why deferred"), lambda defect: [defect.deferral_reason, defect.deferred_by], share=0),
    ]
    return ReportSection(_("Defects"), fields, list(records.select_related("inspection__shaft")), "defects")


def events(records: Iterable[VehicleEvent]) -> ReportSection:
    fields = [
        ReportColumn(_("Date"), "date"),
        ReportColumn(_("Event"), "get_kind_display", share=3),
        ReportColumn(_("Notes"), _or_voided("notes"), share=7),
        ReportColumn(_("Reported by"), "signed_by"),
    ]
    return _signed(_("Events"), fields, records, "events")


def repairs_and_balance_checks(repairs: QuerySet[Repair], checks: QuerySet[BalanceCheck]) -> list[ReportSection]:
    shared = [
        ReportColumn(_("Date"), "date"),
        ReportColumn(_("Shaft"), "shaft"),
        ReportColumn(_("Shop"), "shop", share=3.5),
    ]
    repair = [*shared, ReportColumn(_("What was done"), _or_voided("description"), share=7.5)]
    balance = [
        *shared,
        ReportColumn(_("Result"), _or_voided("get_outcome_display"), share=1.5),
        ReportColumn(_("Residual"), lambda check: max(check.residual_g), unit="g", share=1.5),
        ReportColumn(_("Limit"), lambda check: round(check.limit_g, 1), unit="g", share=1.3),
        ReportColumn(_("Source"), lambda check: [check.grade, check.source], share=3.2),
    ]
    return [
        _signed(_("Repairs"), repair, repairs.select_related("shaft"), "repairs"),
        _signed(_("Balance checks"), balance, checks.select_related("shaft"), "balance-checks"),
    ]


def _signed(title: str, fields: Sequence[ReportColumn], records: Iterable[Any], name: str) -> ReportSection:
    return ReportSection(title, [*fields, ReportColumn(_("Entered"), "entered_at", share=0)], list(records), name)


def _or_voided(attribute: str) -> Any:
    own = ReportColumn("", attribute)
    return lambda record: _("VOID: %s") % record.void_reason if record.voided_at else own.cell(record)


def _interval(state: DueState) -> str:
    """The interval, and any event that calls for the task, as the due date then follows from that."""
    rule = f"{state.interval} ({state.interval_source})"
    if not state.event_on:
        return rule
    event = {"rule": rule, "day": text.day(state.event_on), "event": state.get_event_display()}
    return _("%(rule)s. Called for by %(day)s: %(event)s") % event


def _due_status(state: DueState) -> object:
    return [state.status, _("meter not read")] if state.unchecked_meters else state.status


def _run(installation: Installation, meter: Meter) -> object:
    run = installation.run(meter)
    return run.value if run else _("unknown")
