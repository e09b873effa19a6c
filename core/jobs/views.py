from django.http import FileResponse, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRedirect

from core.accounts.permissions import Permission
from core.jobs import queries
from core.jobs import services as jobs
from core.jobs.queries import JobFilter
from core.jobs.services import file_of
from core.models import Job, JobStatus
from core.pages.access import Request, requires
from core.pages.actions import refusals_as_messages
from core.pages.cells import Badge, Link, Noted
from core.pages.lists import Column, list_page

COLUMNS = [
    Column(gettext_lazy("Job"), lambda job: Noted(job, job.error) if job.error else job, sort="title"),
    Column(gettext_lazy("Status"), lambda job: Badge.of(JobStatus(job.status)), sort="status"),
    Column(gettext_lazy("Asked for"), "created_at", sort="created_at"),
    Column(gettext_lazy("By"), lambda job: job.owner.username if job.owner else None, sort="owner__username"),
]


def _result(job: Job) -> Link | None:
    if job.status != JobStatus.DONE:
        return None
    if job.file:
        return Link(_("Download %s") % job.file_kind, reverse("job-file", args=[job.pk]))
    return Link(_("See the result"), job.link) if job.link else None


@requires(Permission.VIEW)
def job_list(request: Request) -> HttpResponseBase:
    columns = [*COLUMNS, Column("", _result)]
    return list_page(
        request, queries.jobs(request.user), columns, JobFilter, title=_("Downloads"), template="core/jobs.html"
    )


@requires(Permission.VIEW)
def job_detail(request: Request, pk: str) -> HttpResponse:
    job = get_object_or_404(queries.jobs(request.user), pk=pk)
    if request.htmx and job.status == JobStatus.DONE and job.link and not job.file:
        return HttpResponseClientRedirect(job.link)  # The user has been waiting for just that.
    return render(request, "core/job.html", {"job": job})


@requires(Permission.VIEW)
def job_file(request: Request, pk: str) -> FileResponse:
    return file_of(get_object_or_404(queries.jobs(request.user).exclude(file=""), pk=pk))


@require_POST
@requires(Permission.VIEW)
def job_retry(request: Request, pk: str) -> HttpResponse:
    job = get_object_or_404(queries.jobs(request.user), pk=pk)
    with refusals_as_messages(request):
        jobs.retry(request.user, job)
    return redirect(job)
