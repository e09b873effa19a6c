"""The life of a job: queued after commit, claimed by one worker, and swept up if it is lost."""

import logging
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from functools import partial
from io import BytesIO
from typing import IO, Any, cast
from uuid import UUID

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.db import OperationalError, transaction
from django.db.models import F, QuerySet
from django.dispatch import Signal
from django.http import FileResponse
from django.utils import timezone
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from core import audit
from core.accounts.permissions import BACKGROUND, Actor, Permission, require
from core.database import errors
from core.jobs import broker, heartbeat, queries
from core.jobs.progress import Progress, unwatched
from core.models import Checkpoint, Job, JobStatus, User
from core.units import notation
from core.validation import ConflictError

MAX_ATTEMPTS = 3
SWEEP = "sweep-jobs"
ABANDONED_AFTER = timedelta(seconds=settings.SHAFTBOOK_JOB_TIMEOUT_SECONDS)
RESEND_AFTER = ABANDONED_AFTER / 4
_HEARTBEAT = ABANDONED_AFTER / 8

logger = logging.getLogger(__name__)
jobs_swept = Signal()
"""Sent after each sweep of the jobs, so that work whose job has failed or is gone can be queued again."""


@dataclass(frozen=True)
class Output:
    """A file to download, or the address of a page that shows what was done."""

    filename: str = ""
    content: bytes = b""
    link: str = ""


Handler = Callable[[Job, Progress], Output]
_handlers: dict[str, Handler] = {}
_outdated: dict[str, Callable[[Job], bool]] = {}


def handles(kind: str, *, is_outdated: Callable[[Job], bool] | None = None) -> Callable[[Handler], Handler]:
    """Register the function that does jobs of one kind. It must be safe to run twice.

    `is_outdated` tells whether a finished job's file would mislead by now. The function must then only read.
    """
    if is_outdated:
        _outdated[kind] = is_outdated
    return partial(_handlers.setdefault, kind)


@transaction.atomic
def enqueue(actor: Actor, kind: str, title: str, **arguments: Any) -> Job:
    owner = actor if isinstance(actor, User) else None
    job = Job.objects.create(owner=owner, kind=kind, title=Truncator(title).chars(200), arguments=arguments)
    audit.record(actor, "queued", job)
    transaction.on_commit(lambda: broker.send(job), robust=True)
    return job


@transaction.atomic
def retry(user: User, job: Job) -> Job:
    """Queue a failed job again. It runs as its owner, whoever asks."""
    require(user, Permission.VIEW)
    failed = queries.jobs(user).filter(pk=job.pk, status=JobStatus.FAILED)
    if not failed.update(status=JobStatus.QUEUED, attempts=0, error="", touched_at=timezone.now()):
        raise ConflictError(_("Only a job that has failed can be tried again."))
    audit.record(user, "retried", job, error=job.error)
    job.refresh_from_db()
    transaction.on_commit(lambda: broker.send(job), robust=True)
    return job


def actor_of(job: Job) -> Actor:
    return job.owner or BACKGROUND


def open_file(job: Job) -> IO[bytes]:
    """Open the job's file. One that is outdated is made afresh for the reader."""
    if job.kind in _outdated and _outdated[job.kind](job):
        return BytesIO(_handlers[job.kind](job, unwatched).content)
    return cast("IO[bytes]", job.file.open())


def file_of(job: Job) -> FileResponse:
    return FileResponse(open_file(job), as_attachment=True, filename=job.filename)


def run(job_id: UUID | str) -> None:
    job = _claim(job_id)
    if not job:
        logger.debug("Job %s is not waiting any more", job_id)
        return
    logger.info("Job %s (%s) started, try %s, for %s", job.pk, job.kind, job.attempts, actor_of(job).username)
    started = time.monotonic()
    with heartbeat.showing_progress(job.pk, unwatched) as progress, heartbeat.heartbeat(job.pk, _HEARTBEAT):
        outcome = _attempt(job, progress)
        # If the sweep has handed the job to another worker meanwhile, this matches no row.
        held = Job.objects.filter(pk=job.pk, status=JobStatus.RUNNING, attempts=job.attempts, touched_at=job.touched_at)
        if _update_patiently(held, **outcome):
            logger.info("Job %s (%s) %s after %.1f s", job.pk, job.kind, outcome["status"], time.monotonic() - started)
        else:
            logger.warning("Job %s (%s) was taken from this worker, whose result is dropped", job.pk, job.kind)
            job.file.delete(save=False)


def sweep() -> None:
    """Send again what the broker lost, and take back what a dead worker held."""
    now = timezone.now()
    cutoff = now - ABANDONED_AFTER
    overdue = Job.objects.filter(status=JobStatus.RUNNING, touched_at__lt=cutoff)
    dead = [pk for pk in overdue.values_list("pk", flat=True) if not heartbeat.has_moved_since(pk, cutoff)]
    if dead:
        logger.warning("Taking back jobs whose worker has stopped: %s", ", ".join(map(str, dead)))
        abandoned, error = overdue.filter(pk__in=dead), _("The worker stopped before it finished.")
        abandoned.filter(attempts__gte=MAX_ATTEMPTS).update(status=JobStatus.FAILED, error=error)
        abandoned.update(status=JobStatus.QUEUED, error=error)
    for job in Job.objects.filter(status=JobStatus.QUEUED, touched_at__lt=now - RESEND_AFTER).order_by("created_at"):
        if not broker.send(job):
            break
    jobs_swept.send(Job)
    Checkpoint.reach(SWEEP)


def _claim(job_id: UUID | str) -> Job | None:
    waiting = Job.objects.filter(pk=job_id, status=JobStatus.QUEUED)
    if not _update_patiently(waiting, status=JobStatus.RUNNING, attempts=F("attempts") + 1):
        return None
    return Job.objects.select_related("owner").get(pk=job_id)


def _attempt(job: Job, progress: Progress) -> dict[str, Any]:
    """Do the work, and return what the job's row is to hold afterwards."""
    try:
        with notation.read_by(job.owner):
            output = _handlers[job.kind](job, progress)
        if output.filename:
            job.file.save(str(job.pk), ContentFile(output.content), save=False)
    except ValidationError as error:  # Another try would be refused again.
        return {"status": JobStatus.FAILED, "error": " ".join(error.messages)}
    except Exception as error:
        if errors.is_busy(error):  # No fault of this job's, so the try does not count.
            return {"status": JobStatus.QUEUED, "attempts": job.attempts - 1}
        logger.exception("Job %s (%s) failed", job.pk, job.kind)
        status = JobStatus.FAILED if job.attempts >= MAX_ATTEMPTS else JobStatus.QUEUED
        return {"status": status, "error": errors.explain_outage(error) or f"{type(error).__name__}: {error}"}
    result = {"file": job.file.name or "", "filename": output.filename, "link": output.link}
    return {"status": JobStatus.DONE, "percent": 100, "error": "", **result}


def _update_patiently(jobs: QuerySet[Job], **values: Any) -> int:
    """Update the jobs, waiting for as long as an import holds SQLite's write lock."""
    while True:
        try:
            return jobs.update(touched_at=timezone.now(), **values)
        except OperationalError as error:
            if not errors.is_busy(error):
                raise
            time.sleep(0.1)
