"""The reports on a part of the fleet for a period. Each row gets its form, its button and its job."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.jobs.progress import Progress
from fleet.models import Vehicle
from maintenance.models.reports import ReportKind
from maintenance.reports.contents import ReportContent
from maintenance.reports.contents.compliance import compliance_content


@dataclass(frozen=True)
class PeriodReport:
    button: StrOrPromise
    intro: StrOrPromise
    content: Callable[[QuerySet[Vehicle], date, date, Progress], ReportContent]
    """Is given the selected vehicles, and the first and last day."""


PERIOD_REPORTS: dict[str, PeriodReport] = {
    ReportKind.COMPLIANCE: PeriodReport(
        button=_("Compliance report"),
        intro=_("What was done on time, what was late and by how much, and what was open at the end."),
        content=compliance_content,
    ),
}
