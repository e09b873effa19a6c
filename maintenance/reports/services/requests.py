"""Asking for a report. It is made by a job, from the records as they stand when that runs."""

from datetime import date
from typing import Any

from dateutil.relativedelta import relativedelta
from django.core.exceptions import PermissionDenied
from django.utils.translation import gettext as _

from catalog.choices import DutyClass
from core.accounts.permissions import Actor, Permission, require
from core.jobs import services as jobs
from core.models import Job
from core.validation import ConflictError, check_choice, check_past, refusal
from fleet import queries as fleet
from fleet.models import Depot, Shaft, Vehicle
from fleet.models.depots import today_at
from fleet.queries.selection import Selection
from fleet.services.changes import visible_vehicle
from maintenance.models.reports import Report, ReportKind
from maintenance.reports.queries import reports

MAKE_REPORT = "make-report"
LONGEST_PERIOD_YEARS = 5
QUESTION = ("kind", "subject", "vehicle_id", "shaft_id", "since", "until", "depot_id", "operator", "duty_class")
"""The fields of a report that say what was asked."""


def ask_for_period_report(
    actor: Actor,
    *,
    since: date,
    until: date,
    depot: Depot | None = None,
    operator: str = "",
    duty_class: str = "",
    kind: str = ReportKind.COMPLIANCE,
) -> Job:
    """Queues a report on the selected vehicles for a period. `kind` is one of `PERIOD_REPORTS`."""
    require(actor, Permission.MAKE_REPORTS)
    check_past("since", since, today_at(depot))
    check_past("until", until, today_at(depot))
    if until < since:
        raise refusal("until", _("The period ends before it begins."))
    if until >= since + relativedelta(years=LONGEST_PERIOD_YEARS):
        raise refusal("since", _("Choose a period of at most %(years)s years."), years=LONGEST_PERIOD_YEARS)
    if duty_class:
        check_choice("duty_class", duty_class, DutyClass.values)
    if operator and operator not in fleet.operators(actor):
        raise refusal("operator", _("No vehicle has the operator “%(name)s”."), name=operator)
    if depot and not fleet.depots(actor).filter(pk=depot.pk).exists():
        raise PermissionDenied(_("This is not one of your depots."))

    depot_ids = [depot.pk] if depot else fleet.depot_ids(actor)
    names = [*map(str, Depot.objects.filter(pk__in=depot_ids))]
    if operator or duty_class or not names:
        names.append(str(Selection(None, operator, duty_class)))
    report = Report(kind=kind, subject=", ".join(names)[:300], since=since, until=until)
    report.depot, report.operator, report.duty_class = depot, operator, duty_class
    return _queue(actor, report, depot_ids)


def ask_for_vehicle_record(actor: Actor, vehicle: Vehicle) -> Job:
    require(actor, Permission.MAKE_REPORTS)
    vehicle = visible_vehicle(actor, vehicle)
    report = Report(kind=ReportKind.VEHICLE, subject=str(vehicle), vehicle=vehicle)
    return _queue(actor, report, [vehicle.depot_id] if vehicle.depot_id else [])


def ask_for_shaft_record(actor: Actor, shaft: Shaft) -> Job:
    require(actor, Permission.MAKE_REPORTS)
    if not fleet.shafts(actor).filter(pk=shaft.pk).exists():
        raise PermissionDenied(_("This shaft is not at one of your depots."))
    installation = shaft.installation
    subject = str(installation) if installation and not shaft.serial else str(shaft)
    return _queue(actor, Report(kind=ReportKind.SHAFT, subject=subject, shaft=shaft), fleet.depot_ids(actor))


def ask_again(actor: Actor, report: Report) -> Job:
    """Queues the same report again. It is compared with this one, rather than with the latest."""
    require(actor, Permission.MAKE_REPORTS)
    if not reports(actor).filter(pk=report.pk).exists():
        raise PermissionDenied(_("This report covers depots that are not yours."))
    depot_ids = list(report.depots.values_list("pk", flat=True))
    if report.kind != ReportKind.VEHICLE and report.series != report.series_within(depot_ids):
        raise ConflictError(_("A depot or shaft that this report covers is no longer on record."))
    if report.shaft and not fleet.shafts(actor).filter(pk=report.shaft.pk).exists():
        raise ConflictError(_("This shaft is no longer at one of your depots."))
    if report.vehicle:
        vehicle = fleet.vehicles(actor).filter(pk=report.vehicle.pk).first()
        if not vehicle:
            raise ConflictError(_("This vehicle is no longer at one of your depots."))
        depot_ids = [vehicle.depot_id] if vehicle.depot_id else []
    return _queue(actor, report, depot_ids, previous_id=report.pk)


def _queue(actor: Actor, report: Report, depot_ids: list[int], **more: Any) -> Job:
    values = {name: getattr(report, name) for name in QUESTION}
    question = {name: value.isoformat() if isinstance(value, date) else value for name, value in values.items()}
    title = ", ".join(filter(None, [str(report), report.period]))
    return jobs.enqueue(actor, MAKE_REPORT, title, question=question, depot_ids=depot_ids, **more)
