"""Asking for a route, and reading the answer whatever its format."""

import io
import json
import re
from contextlib import contextmanager
from zipfile import ZipFile

from django.core.files import File
from django.db import connection, transaction

from core.jobs import services as jobs
from core.models import Job, JobStatus
from tests.factories import pdf_pages

_HARMLESS = re.compile(r"\(*(SELECT|SAVEPOINT|RELEASE|ROLLBACK)\b")


@contextmanager
def undone_afterwards():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def attempt(client, route, world, body=None):
    """The response lists in `writes` what was run on the database. That is undone, as is a sign-out."""
    cookies = type(client.cookies)({name: morsel.value for name, morsel in client.cookies.items()})
    writes = []

    def note(execute, sql, *details):
        if not _HARMLESS.match(sql):
            writes.append(sql)
        return execute(sql, *details)

    with undone_afterwards(), connection.execute_wrapper(note):
        response = _send(client, route, route.url(world), body or {})
    client.cookies, response.writes = cookies, writes
    return response


def _send(client, route, url, body):
    if route.method == "GET":
        return client.get(url)
    files = [value for value in body.values() if isinstance(value, File)]
    for file in files:
        file.seek(0)
    if files or not route.is_api:
        return client.post(url, body)
    return client.generic(route.method, url, json.dumps(body, default=str), "application/json")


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
