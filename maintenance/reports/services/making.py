"""Making a report that was asked for, and keeping it."""

from datetime import date
from hashlib import sha256

from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.db import IntegrityError, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from core import audit
from core.accounts.permissions import Actor
from core.jobs import services as jobs
from core.jobs.progress import Progress
from core.models import Job
from fleet import queries as fleet
from fleet.queries.selection import Selection
from maintenance.models.reports import Report, ReportKind
from maintenance.reports.contents import ReportContent
from maintenance.reports.contents.comparison import ReportComparison, compare, pack_rows
from maintenance.reports.contents.shaft import shaft_content
from maintenance.reports.contents.vehicle import vehicle_content
from maintenance.reports.pdf import report_pdf
from maintenance.reports.period_reports import PERIOD_REPORTS
from maintenance.reports.queries import reports
from maintenance.reports.workbook import report_xlsx
from maintenance.schedule.services.records import name_of

_READING_PERCENT = 80


def make_report(job: Job, progress: Progress) -> Report:
    """Makes and stores the report that the job asks for. A job that runs twice makes only one."""
    if made := Report.objects.filter(job=job).first():
        return made
    actor = jobs.actor_of(job)
    question, depot_ids = job.arguments["question"], job.arguments["depot_ids"]
    period = {name: date.fromisoformat(question[name]) for name in ("since", "until") if question[name]}
    report = Report(**question | period, job=job, made_at=timezone.now(), made_by=name_of(actor)[:150])
    report.series = report.series_within(depot_ids)
    content = _content(actor, report, depot_ids, lambda done, total: progress(done * _READING_PERCENT, total * 100))
    comparison = _compare(actor, report, content, job.arguments.get("previous_id"))
    report.summary = [{"label": label, "text": text} for label, text in content.figures]

    files = {"rows": pack_rows(content.sections)}
    progress(85, 100)
    files["pdf"] = report_pdf(report, content, comparison)
    progress(90, 100)
    files["xlsx"] = report_xlsx(report, content, comparison)
    report.pdf_sha256 = sha256(files["pdf"]).hexdigest()
    report.xlsx_sha256 = sha256(files["xlsx"]).hexdigest()
    for name, data in files.items():
        getattr(report, name).save(f"{job.pk}.{name}", ContentFile(data), save=False)
    try:
        with transaction.atomic():
            report.save()
            report.depots.set(depot_ids)
            audit.record(actor, "made", report, pdf_sha256=report.pdf_sha256, xlsx_sha256=report.xlsx_sha256)
    except IntegrityError:  # Another attempt at this job finished first.
        for name in files:
            getattr(report, name).delete(save=False)
        return Report.objects.get(job=job)
    return report


def _content(actor: Actor, report: Report, depot_ids: list[int], progress: Progress) -> ReportContent:
    gone = ValidationError(_("What this report is about is no longer at your depots."))
    own = fleet.depot_ids(actor)
    if own and not (depot_ids and set(depot_ids) <= set(own)):
        raise gone
    vehicles = fleet.vehicles(actor).filter(depot__in=depot_ids) if depot_ids else fleet.vehicles(actor)
    if report.since and report.until:
        selected = vehicles.filter(Selection(None, report.operator, report.duty_class).where())
        return PERIOD_REPORTS[report.kind].content(selected, report.since, report.until, progress)
    if report.kind == ReportKind.VEHICLE:
        if vehicle := vehicles.filter(pk=report.vehicle_id or 0).first():
            return vehicle_content(actor, vehicle)
    elif shaft := fleet.shafts(actor).filter(pk=report.shaft_id or 0).first():
        return shaft_content(shaft, depot_ids)
    raise gone


def _compare(actor: Actor, report: Report, content: ReportContent, previous_id: int | None) -> ReportComparison | None:
    series = reports(actor).filter(series=report.series)
    report.previous = (series.filter(pk=previous_id) if previous_id else series).first()
    if not report.previous:
        return None
    note = _("Compared with the report made %(when)s by %(who)s. In the tables below such rows are shaded and marked.")
    note %= {"when": report.previous.made, "who": report.previous.made_by}
    try:
        with report.previous.rows.open("rb") as file:
            comparison = compare(file.read(), content.sections, note)
    except FileNotFoundError:  # Saying so is better than never making this report again.
        content.notes.append(_("The files of the earlier report are missing, so nothing is marked as changed."))
        return None
    report.changes = len(comparison.changes.records)
    return comparison
