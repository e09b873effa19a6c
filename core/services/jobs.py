"""The life of a job: queued after commit, claimed by one worker, and swept up if it is lost."""

import logging
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from functools import partial
from typing import Any
from uuid import UUID

from celery import current_app
from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from core import audit, gauges, notation
from core.models import Checkpoint, Job, JobStatus, User
from core.permissions import BACKGROUND, Actor
from core.progress import Progress

MAX_ATTEMPTS = 3
RESEND_AFTER = timedelta(seconds=30)
ABANDONED_AFTER = timedelta(minutes=5)

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Output:
    """A file to download, or the address of a page that shows what was done."""

    filename: str = ""
    content: bytes = b""
    link: str = ""


Handler = Callable[[Job, Progress], Output]
_handlers: dict[str, Handler] = {}


def handles(kind: str) -> Callable[[Handler], Handler]:
    """Register the function that does jobs of one kind. It must be safe to run twice."""
    return partial(_handlers.setdefault, kind)


@transaction.atomic
def enqueue(actor: Actor, kind: str, title: str, **arguments: Any) -> Job:
    owner = actor if isinstance(actor, User) else None
    job = Job.objects.create(owner=owner, kind=kind, title=Truncator(title).chars(200), arguments=arguments)
    audit.record(actor, "queued", job)
    # Robust: if the broker is down, the row stays queued and the sweep sends it later.
    transaction.on_commit(lambda: _send(job.pk), robust=True)
    return job


def actor_of(job: Job) -> Actor:
    return job.owner or BACKGROUND


def run(job_id: UUID | str) -> None:
    claimed = Job.objects.filter(pk=job_id, status=JobStatus.QUEUED).update(
        status=JobStatus.RUNNING, attempts=F("attempts") + 1, touched_at=timezone.now()
    )
    if not claimed:
        return
    job = Job.objects.select_related("owner").get(pk=job_id)
    # If the sweep hands the job to another worker meanwhile, this attempt's updates match no row.
    attempt = Job.objects.filter(pk=job.pk, status=JobStatus.RUNNING, attempts=job.attempts)
    try:
        with notation.read_by(job.owner):
            output = _handlers[job.kind](job, _progress_of(attempt))
        if output.filename:
            job.file.save(str(job.pk), ContentFile(output.content), save=False)
    except ValidationError as error:  # Another try would be refused again.
        attempt.update(status=JobStatus.FAILED, error=" ".join(error.messages))
    except Exception as error:
        logger.exception("Job %s failed", job.pk)
        _give_back(attempt, f"{type(error).__name__}: {error}")
    else:
        result = {"file": job.file.name or "", "filename": output.filename, "link": output.link}
        attempt.update(status=JobStatus.DONE, percent=100, error="", **result)


def sweep() -> None:
    """Send again what the broker lost, and take back what a dead worker held."""
    now = timezone.now()
    abandoned = Job.objects.filter(status=JobStatus.RUNNING, touched_at__lt=now - ABANDONED_AFTER)
    # Inside a long transaction, a job can show that it is alive only by its gauge.
    alive = [pk for pk in abandoned.values_list("pk", flat=True) if gauges.has_moved_since(pk, now - ABANDONED_AFTER)]
    _give_back(abandoned.exclude(pk__in=alive), _("The worker stopped before it finished."))
    waiting = Job.objects.filter(status=JobStatus.QUEUED, touched_at__lt=now - RESEND_AFTER)
    for job_id in waiting.values_list("pk", flat=True):
        _send(job_id)
    Checkpoint.reach("sweep-jobs")


def _send(job_id: UUID) -> None:
    current_app.signature("core.tasks.run_job", args=(str(job_id),)).apply_async()


def _give_back(jobs: QuerySet[Job], error: str) -> None:
    jobs.filter(attempts__gte=MAX_ATTEMPTS).update(status=JobStatus.FAILED, error=error)
    jobs.update(status=JobStatus.QUEUED, percent=0, error=error)


def _progress_of(attempt: QuerySet[Job]) -> Progress:
    last_written = time.monotonic()

    def report(done: int, total: int) -> None:
        nonlocal last_written
        if time.monotonic() - last_written >= 0.5:
            attempt.update(percent=100 * done // total, touched_at=timezone.now())
            last_written = time.monotonic()

    return report
