"""The tables of inspections, defects, events and a shaft's timeline."""

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.models import User
from core.pages.cells import Badge, Link, Noted
from core.pages.lists import Column
from maintenance.choices import Outcome, Severity
from maintenance.inspections.display import defect_status
from maintenance.inspections.queries.timeline import TimelineEntry
from maintenance.models import BalanceCheck, Inspection
from maintenance.schedule.columns import corrections


def _result(outcome: str, is_voided: bool) -> Badge | None:
    if is_voided:
        return Badge(gettext("Voided"), "cancelled")
    return Badge.of(Outcome(outcome)) if outcome else None


def _what(entry: TimelineEntry) -> object:
    if isinstance(entry.record, Inspection | BalanceCheck):
        return Link(entry.what, entry.record.get_absolute_url())
    return entry.what


INSPECTIONS = [
    Column(_("Inspection"), lambda each: Link(each.number, each.get_absolute_url()), sort="id"),
    Column(_("Result"), lambda each: _result(each.outcome, bool(each.voided_at)), sort="outcome"),
    Column(_("Date"), "date", sort="date"),
    Column(_("Vehicle"), "vehicle", sort="vehicle__key"),
    Column(_("Shaft"), lambda each: str(each.shaft), sort="shaft__key"),
    Column(_("Work"), "work"),
    Column(_("Backlash"), "backlash_mm", sort="backlash_mm", unit="mm"),
    Column(_("Technician"), "technician", sort="technician"),
]

RESULTS = [
    Column(_("Check"), lambda result: Noted(result.text, result.note) if result.note else result.text),
    Column(_("Result"), lambda result: Badge.of(Outcome(result.outcome))),
    Column(_("Value"), lambda result: "" if result.value is None else f"{result.value:g}\xa0{result.unit}", unit=""),
    Column(_("Limit at the signing"), lambda result: Noted(result.limit, result.source)),
]

DEFECTS = [
    Column(_("Severity"), lambda defect: Badge.of(Severity(defect.severity)), sort="severity"),
    Column(_("Defect"), lambda defect: defect, sort="description"),
    Column(_("Shaft"), "shaft", sort="inspection__shaft__key"),
    Column(_("Found"), "inspection.date", sort="inspection__date"),
    Column(_("State"), lambda defect: Noted(defect.state, defect_status(defect))),
]
DEFECT_VEHICLE = Column(_("Now on"), lambda defect: defect.shaft.installation and defect.shaft.installation.vehicle)

OUT_OF_SERVICE = [
    Column(_("Vehicle"), lambda vehicle: vehicle, sort="key"),
    Column(_("Depot"), "depot", sort="depot__key"),
    Column(_("Since"), lambda vehicle: min(hold.since for hold in vehicle.holds.all())),
    Column(
        _("Why"),
        lambda vehicle: list(dict.fromkeys(Badge(each.get_cause_display(), "fail") for each in vehicle.holds.all())),
    ),
    Column(_("What must follow"), lambda vehicle: list(dict.fromkeys(each.way_out for each in vehicle.holds.all()))),
]


def event_columns(user: User, back: str) -> list[Column]:
    return [
        Column(_("Date"), "date"),
        Column(_("Event"), lambda event: [event.get_kind_display(), _result("", bool(event.voided_at))]),
        Column(_("What follows"), lambda event: event.void_reason or event.consequence),
        Column(_("Notes"), "notes"),
        Column(_("Reported by"), "signed_by"),
        Column("", corrections(user, back)),
    ]


def timeline_columns(user: User, back: str) -> list[Column]:
    links = corrections(user, back)
    return [
        Column(_("Date"), "day"),
        Column(_("What"), _what),
        Column(_("Result"), lambda entry: _result(entry.outcome, entry.voided)),
        Column(_("Vehicle"), "vehicle"),
        Column(_("Details"), "details"),
        Column("", lambda entry: links(entry.record)),
    ]
