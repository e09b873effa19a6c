from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from core.accounts.permissions import Permission
from core.jobs import queries
from core.jobs.views import COLUMNS
from core.models import JobStatus
from core.pages.access import Request, requires
from core.pages.lists import Column, ListTable
from shaftbook import status

_MOST_LISTED = 20
_COLUMNS = [*COLUMNS, Column(_("Queue"), "queue"), Column(_("Tries"), "attempts", unit="")]


@requires(Permission.ADMINISTER)
def status_page(request: Request) -> HttpResponse:
    jobs = queries.jobs(request.user)
    unfinished = jobs.filter(status__in=(JobStatus.QUEUED, JobStatus.RUNNING)).order_by("created_at")
    context = {
        "title": _("Status"),
        "status": status.current(),
        "unfinished": ListTable(_COLUMNS, unfinished[:_MOST_LISTED]),
        "failed": ListTable(_COLUMNS, jobs.filter(status=JobStatus.FAILED)[:_MOST_LISTED]),
    }
    return render(request, "shaftbook/status.html", context)
