"""The fleet's compliance for a period."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from datetime import date, timedelta
from operator import methodcaller
from statistics import median

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from catalog.choices import ServiceKind
from core.jobs.progress import Progress
from core.units import text
from fleet.models import Vehicle
from maintenance.reports.contents import ReportColumn, ReportContent, ReportSection, timeliness
from maintenance.reports.contents.timeliness import count_by_verdict, month_name, portion, row_key
from maintenance.reports.queries.compliance import Compliance, ComplianceItem, Downtime, Gap, OpenDefect, compliance
from maintenance.reports.queries.vehicle_status import month_ends
from maintenance.reports.rules.compliance import VehicleStatus, share

_DAYS_LATE_BANDS = ((0, 7), (8, 30), (31, 90), (91, None))
_MOST_WEEKS = 9


def compliance_content(vehicles: QuerySet[Vehicle], since: date, until: date, progress: Progress) -> ReportContent:
    spans = _spans(since, until)
    found = compliance(vehicles, since, until, list(spans), progress)
    done, still_open = count_by_verdict(found.done), count_by_verdict(found.open)
    at_end = found.tallies[-1]
    late = [item.verdict.days_late or 0 for item in found.done if item.verdict.status == VehicleStatus.OVERDUE]
    figures = [
        (_("Tasks done on time"), portion(done[VehicleStatus.OK], len(found.done))),
        (_("Done late"), text.quantity(done[VehicleStatus.OVERDUE])),
        (_("Days late, median"), text.quantity(median(late)) if late else _("none")),
        (_("Days late, at worst"), text.quantity(max(late)) if late else _("none")),
        (_("Vehicles up to date at the end"), portion(at_end.ok, at_end.vehicles)),
        (_("Open and overdue"), text.quantity(still_open[VehicleStatus.OVERDUE])),
        (_("Open, limit not known"), text.quantity(still_open[VehicleStatus.UNKNOWN])),
        (_("Done, limit not known"), text.quantity(done[VehicleStatus.UNKNOWN])),
        (_("Out of service at the end"), text.quantity(at_end.out_of_service)),
        (_("Days out of service"), text.quantity(sum(each.days for each in found.downtime))),
        (_("Without a shaft at the end"), text.quantity(len({gap.vehicle for gap in found.gaps}))),
        (_("Open defects at the end"), text.quantity(len(found.defects))),
    ]
    sections = [
        _totals(found, _("By task"), _("Task"), lambda item: ServiceKind(item.verdict.kind).label),
        _totals(found, _("By depot"), _("Depot"), lambda item: item.installation.vehicle.depot or _("No depot")),
        _totals(
            found, _("By duty class"), _("Duty class"), lambda item: item.installation.vehicle.get_duty_class_display()
        ),
        _bands(found),
        _over_time(found),
        downtime(found.downtime),
        gaps(found.gaps),
        open_defects(found.defects),
        ReportSection(_("Open at the end"), timeliness.OPEN, found.open, "open", row_key, _("Worst first.")),
        ReportSection(_("Work done"), timeliness.DONE, found.done, "done", _done_row_key, _("Worst first.")),
    ]
    charts = [
        timeliness.work_chart(found.done, spans),
        timeliness.status_chart(found.tallies, list(spans.values())),
    ]
    return ReportContent(figures, sections, charts, _notes())


def _spans(since: date, until: date) -> dict[date, str]:
    """The last day and the name of each month or, in a short period, of each week."""
    weeks = (until - since).days // 7
    if weeks >= _MOST_WEEKS:
        return {day: month_name(day) for day in [*month_ends(since, until), until]}
    ends = [*(since + timedelta(days=7 * week + 6) for week in range(weeks)), until]
    return {day: _("Up to\n%s") % text.day(day) for day in ends}


def _done_row_key(item: ComplianceItem) -> str:
    return f"{row_key(item)} {item.verdict.day}"


def _totals(found: Compliance, title: str, label: str, group_of: Callable[[ComplianceItem], object]) -> ReportSection:
    done: dict[str, Counter[VehicleStatus]] = defaultdict(Counter)
    still_open: dict[str, Counter[VehicleStatus]] = defaultdict(Counter)
    for counts, items in ((done, found.done), (still_open, found.open)):
        for item in items:
            counts[str(group_of(item))][item.verdict.status] += 1
    fields = [
        ReportColumn(label, lambda group: group, share=4),
        ReportColumn(_("Done"), lambda group: done[group].total(), unit=""),
        ReportColumn(_("On time"), lambda group: done[group][VehicleStatus.OK], unit=""),
        ReportColumn(
            _("Share on time"), lambda group: share(done[group][VehicleStatus.OK], done[group].total()), unit="%"
        ),
        ReportColumn(_("Late"), lambda group: done[group][VehicleStatus.OVERDUE], unit=""),
        ReportColumn(_("Unknown"), lambda group: done[group][VehicleStatus.UNKNOWN], unit=""),
        ReportColumn(_("Open, overdue"), lambda group: still_open[group][VehicleStatus.OVERDUE], unit=""),
        ReportColumn(_("Open, unknown"), lambda group: still_open[group][VehicleStatus.UNKNOWN], unit=""),
    ]
    return ReportSection(title, fields, sorted({*done, *still_open}))


def _bands(found: Compliance) -> ReportSection:
    def within(items: Sequence[ComplianceItem], least: int, most: int | None) -> int:
        days = (item.verdict.days_late for item in items)
        return sum(each is not None and least <= each <= (most or each) for each in days)

    def name(least: int, most: int | None) -> str:
        return (_("%(least)s to %(most)s") if most else _("%(least)s or more")) % {"least": least, "most": most}

    fields = [
        ReportColumn(_("Days late"), lambda band: name(*band)),
        ReportColumn(_("Done late"), lambda band: within(found.done, *band), unit=""),
        ReportColumn(_("Open, overdue"), lambda band: within(found.open, *band), unit=""),
    ]
    return ReportSection(_("Late by how much"), fields, _DAYS_LATE_BANDS)


def _over_time(found: Compliance) -> ReportSection:
    counts = [ReportColumn(status.label, methodcaller("count", status), unit="") for status in reversed(VehicleStatus)]
    fields = [
        ReportColumn(_("Date"), "day"),
        *counts,
        ReportColumn(_("Share up to date"), "share_up_to_date", unit="%"),
    ]
    return ReportSection(_("Vehicles over time"), fields, found.tallies, is_printed=False)


def _notes() -> list[str]:
    return [
        _(
            "A task is one kind of service on one fitted shaft. It is on time if it was done on or before each of its "
            "limits. A major inspection also counts as the minor inspection and the regreasing."
        ),
        _(
            "Unknown means that there was no earlier record to count from, or no reading to hold a limit against. "
            "It never counts as on time or up to date."
        ),
        _(
            "Days late run from the first limit that was passed. The day on which a meter passed its limit is "
            "interpolated between readings. An estimate is a result that rests on an interpolated meter value."
        ),
        _("Left overdue means that the shaft was taken off, or its vehicle left the fleet, with the task overdue."),
        _(
            "Each day is judged by the duty class and the overrides that applied on it. Vehicles are chosen and "
            "grouped by the depot, operator and duty class that they had when the report was made."
        ),
        _(
            "A vehicle that is out of service is not up to date, whatever its tasks. A day of the period counts as "
            "out of service if the vehicle could not run at the end of it."
        ),
        _("A vehicle counts from its in-service date or, if it has none, from its first record."),
    ]


def downtime(found: Sequence[Downtime]) -> ReportSection:
    fields = [
        ReportColumn(_("Vehicle"), "vehicle", share=1.6),
        ReportColumn(_("Why"), lambda each: list(dict.fromkeys(each.causes)), share=5),
        ReportColumn(_("From"), "since"),
        ReportColumn(_("Until"), lambda each: each.until or _("Still out")),
        ReportColumn(_("Days"), "days", unit="", share=1.3, is_compared=False),
    ]
    return ReportSection(
        _("Time out of service"), fields, found, "downtime", lambda each: f"{each.vehicle.pk} {each.since}"
    )


def gaps(found: Sequence[Gap]) -> ReportSection:
    fields = [
        ReportColumn(_("Vehicle"), "vehicle"),
        ReportColumn(_("Position"), "position"),
        ReportColumn(_("Empty since"), lambda gap: gap.since or _("unknown")),
        ReportColumn(_("Depot"), "vehicle.depot", is_compared=False),
    ]
    return ReportSection(
        _("Without a shaft at the end"), fields, found, "gaps", lambda gap: f"{gap.vehicle.pk} {gap.position}"
    )


def open_defects(found: Sequence[OpenDefect]) -> ReportSection:
    fields = [
        ReportColumn(_("Vehicle"), "installation.vehicle", share=1.6),
        ReportColumn(_("Position"), lambda each: each.installation.place if each.is_fitted else _("Taken off")),
        ReportColumn(_("Shaft"), "installation.shaft"),
        ReportColumn(_("Severity"), "defect.get_severity_display", share=1.5),
        ReportColumn(_("Defect"), "defect.description", share=5),
        ReportColumn(_("Found"), "defect.inspection.date"),
        ReportColumn(_("Deferred until"), "defect.deferred_until"),
    ]
    return ReportSection(_("Open defects at the end"), fields, found, "open-defects", lambda each: each.defect.pk)
