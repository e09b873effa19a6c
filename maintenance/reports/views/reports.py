from functools import partial

from django.http import FileResponse, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from core.accounts.permissions import Permission
from core.models import Job
from core.pages.access import Request, requires
from core.pages.actions import action_page, posted, refusals_as_messages
from core.pages.lists import ListTable, list_page
from fleet import queries as fleet
from fleet.views.shafts import get_shaft
from fleet.views.vehicles import get_vehicle
from maintenance.models.reports import Report, ReportKind
from maintenance.reports.columns import REPORTS
from maintenance.reports.downloads import report_download
from maintenance.reports.filters import ReportFilter
from maintenance.reports.forms import PeriodReportForm, RecordForm
from maintenance.reports.period_reports import PERIOD_REPORTS
from maintenance.reports.queries import reports
from maintenance.reports.services import requests as services


@requires(Permission.VIEW)
def report_list(request: Request) -> HttpResponseBase:
    return list_page(
        request,
        reports(request.user),
        REPORTS,
        ReportFilter,
        title=_("Reports"),
        template="maintenance/reports/reports.html",
        period_reports=PERIOD_REPORTS,
    )


@requires(Permission.VIEW)
def report_detail(request: Request, pk: int) -> HttpResponse:
    report = _get_report(request, pk)
    others = list(reports(request.user).filter(series=report.series).exclude(pk=pk))
    context = {
        "report": report,
        "previous": report.previous if report.previous in others else None,
        "latest": others[0] if others and others[0].made_at > report.made_at else None,
        "others": ListTable(REPORTS, others),
    }
    return render(request, "maintenance/reports/report.html", context)


@requires(Permission.VIEW)
def report_file(request: Request, pk: int, file_format: str) -> FileResponse:
    return report_download(_get_report(request, pk), file_format)


@requires(Permission.MAKE_REPORTS)
def period_report_add(request: Request, kind: str = ReportKind.COMPLIANCE) -> HttpResponse:
    return action_page(
        request,
        PeriodReportForm(request.user, posted(request), request.GET.dict()),
        partial(services.ask_for_period_report, request.user, kind=kind),
        title=_("%s report") % ReportKind(kind).label,
        intro=PERIOD_REPORTS[kind].intro,
        submit=_("Make the report"),
        back="reports",
        open_result=True,
    )


@requires(Permission.MAKE_REPORTS)
def record_add(request: Request) -> HttpResponse:
    def ask(vehicle: str, serial: str) -> Job:
        if vehicle:
            return services.ask_for_vehicle_record(request.user, fleet.vehicle_by_number(request.user, vehicle))
        return services.ask_for_shaft_record(request.user, fleet.shaft_by_serial(request.user, serial))

    return action_page(
        request,
        RecordForm(posted(request)),
        ask,
        title=_("Record of a vehicle or shaft"),
        intro=_("All that is on record of it, for an audit or a sale. Costs are left out."),
        submit=_("Make the report"),
        back="reports",
        open_result=True,
    )


@require_POST
@requires(Permission.MAKE_REPORTS)
def vehicle_record(request: Request, pk: int) -> HttpResponse:
    return redirect(services.ask_for_vehicle_record(request.user, get_vehicle(request, pk)))


@require_POST
@requires(Permission.MAKE_REPORTS)
def shaft_record(request: Request, pk: int) -> HttpResponse:
    return redirect(services.ask_for_shaft_record(request.user, get_shaft(request, pk)))


@require_POST
@requires(Permission.MAKE_REPORTS)
def report_again(request: Request, pk: int) -> HttpResponse:
    report = _get_report(request, pk)
    with refusals_as_messages(request):
        return redirect(services.ask_again(request.user, report))
    return redirect(report)


def _get_report(request: Request, pk: int) -> Report:
    return get_object_or_404(reports(request.user), pk=pk)
