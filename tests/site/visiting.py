"""Asking for a route, and reading the answer whatever its format."""

import io
from zipfile import ZipFile

from django.db import transaction

from core.jobs import services as jobs
from core.models import Job, JobStatus
from tests.factories import pdf_pages


def attempt(client, route, world, query=""):
    """Whatever it changes, a sign-out included, is undone."""
    cookies = type(client.cookies)({name: morsel.value for name, morsel in client.cookies.items()})
    with transaction.atomic():
        response = client.generic(route.method, route.url(world) + query)
        transaction.set_rollback(True)
    client.cookies = cookies
    return response


def words(content):
    """PDFs and workbooks are compressed, so that a search of their bytes would find nothing."""
    if content.startswith(b"%PDF"):
        return " ".join(pdf_pages(content))
    if content.startswith(b"PK"):
        with ZipFile(io.BytesIO(content)) as workbook:
            content = b"".join(map(workbook.read, workbook.namelist()))
    return content.decode(errors="replace")


def finish_jobs(owner):
    """Runs the jobs that the user has queued, and returns them."""
    queued = list(Job.objects.filter(owner=owner, status=JobStatus.QUEUED).values_list("pk", flat=True))
    for pk in queued:
        jobs.run(pk)
    finished = Job.objects.filter(pk__in=queued)
    assert [(job.title, job.error) for job in finished if job.status != JobStatus.DONE] == []
    return finished
