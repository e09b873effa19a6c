"""The columns and charts that show whether tasks were done in time."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date

from django.utils import formats
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from reportlab.graphics.shapes import Drawing

from catalog.choices import ServiceKind
from core.documents.charts import ACCENT, BAD, VAGUE, Series, bar_chart
from core.documents.pdf.document import WIDTH
from core.documents.pdf.text import INK
from core.units.text import quantity
from fleet.choices import Meter
from maintenance.reports.contents import ReportColumn
from maintenance.reports.queries.compliance import ComplianceItem
from maintenance.reports.queries.vehicle_status import StatusCounts
from maintenance.reports.rules.compliance import VehicleStatus, share

RESULTS = {VehicleStatus.OK: _("On time"), VehicleStatus.OVERDUE: _("Late"), VehicleStatus.UNKNOWN: _("Unknown")}
_COLOURS = {VehicleStatus.OK: ACCENT, VehicleStatus.OVERDUE: BAD, VehicleStatus.UNKNOWN: VAGUE}


def _result(item: ComplianceItem) -> str:
    result = str(RESULTS[item.verdict.status])
    return gettext("%s (estimate)") % result if item.verdict.estimated else result


def _status(item: ComplianceItem) -> object:
    return gettext("Left overdue") if item.left_on else item.verdict.status


VEHICLE = ReportColumn(_("Vehicle"), "installation.vehicle", share=1.6)
_PLACE = ReportColumn(_("Position"), "installation.place", share=2.3)
_TASK = ReportColumn(_("Task"), lambda item: ServiceKind(item.verdict.kind), share=2.5)
_SHAFT = ReportColumn(_("Shaft"), "installation.shaft", share=2.1)
_DEPOT = ReportColumn(_("Depot"), "installation.vehicle.depot", share=0, is_compared=False)
_LATENESS = [
    ReportColumn(_("Days late"), "verdict.days_late", unit="", share=1.3),
    ReportColumn(_("Distance over"), lambda item: item.verdict.over.get(Meter.KM), unit="km", share=2),
    ReportColumn(_("Hours over"), lambda item: item.verdict.over.get(Meter.HOURS), unit="h", share=1.6),
    ReportColumn(_("Limit reached"), "verdict.passed_on", share=0),
]
DONE = [
    ReportColumn(_("Done on"), "verdict.day"),
    *(VEHICLE, _PLACE, _TASK, _SHAFT),
    ReportColumn(_("Result"), _result, share=1.6),
    *_LATENESS,
    ReportColumn(_("Entered"), "entered_at", share=0, is_compared=False),
    _DEPOT,
]
OPEN = [
    *(VEHICLE, _PLACE, _TASK, _SHAFT),
    ReportColumn(_("Status"), _status),
    *_LATENESS,
    ReportColumn(_("Taken off or left the fleet"), "left_on"),
    _DEPOT,
]


def row_key(item: ComplianceItem) -> str:
    """Names a row by its place, so that it is still the same row once its shaft is identified."""
    installation = item.installation
    return f"{installation.vehicle_id} {installation.position} {installation.piece} {item.verdict.kind}"


def count_by_verdict(items: Sequence[ComplianceItem]) -> Counter[VehicleStatus]:
    return Counter(item.verdict.status for item in items)


def portion(part: int, whole: int) -> str:
    percent = share(part, whole)
    if percent is None:
        return gettext("none")
    figures = {"share": quantity(percent, "%"), "part": quantity(part), "whole": quantity(whole)}
    return gettext("%(share)s (%(part)s of %(whole)s)") % figures


def month_name(day: date) -> str:
    return formats.date_format(day, "M\nY")


def work_chart(done: Sequence[ComplianceItem], spans: Mapping[date, str]) -> Drawing:
    """A bar of the tasks done in each span. `spans` maps a span's last day to its name."""
    ends = list(spans)
    counts = Counter((ends[bisect_left(ends, item.verdict.day)], item.verdict.status) for item in done)
    series = []
    for status, colour in _COLOURS.items():
        series.append(Series(str(RESULTS[status]), [counts[end, status] for end in ends], colour))
    return bar_chart(list(spans.values()), series, gettext("Tasks done"), width=WIDTH)


def status_chart(tallies: Sequence[StatusCounts], names: Sequence[str], width: float = WIDTH) -> Drawing:
    series = []
    for status, colour in (_COLOURS | {VehicleStatus.OUT_OF_SERVICE: INK}).items():
        shares = [100 * each.count(status) / (each.vehicles or 1) for each in tallies]
        series.append(Series(str(status.label), shares, colour))
    return bar_chart(names, series, gettext("Vehicles (%)"), top=100, width=width)
