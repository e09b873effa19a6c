"""How the installation is doing, for its administrators."""

import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from importlib.metadata import version

from django.conf import settings
from django.db import connection
from django.db.models import Count, Min, Q
from django.utils import timezone
from django.utils.translation import gettext as _

from core.jobs import broker
from core.jobs.services import SWEEP
from core.models import Checkpoint, Job, JobStatus

_BACKUP = "backup"
_BEAT_LATE = timedelta(minutes=5)
_BACKUP_LATE = timedelta(days=2)
_WAITING_LONG = timedelta(minutes=15)
_FAILED_LATELY = timedelta(days=7)
_LEAST_FREE_BYTES = 10**9


@dataclass(frozen=True)
class SiteStatus:
    at: datetime
    version: str
    database: str
    broker: str
    is_broker_reachable: bool
    sends_mail: bool
    free_bytes: int
    jobs_waiting: int
    jobs_running: int
    jobs_failed: int
    jobs_failed_lately: int
    waiting_since: datetime | None
    last_beat: datetime | None
    last_backup: datetime | None
    last_backup_file: str | None
    files_missing_from_backup: int

    @property
    def problems(self) -> list[str]:
        return list(self._problems())

    def _problems(self) -> Iterator[str]:
        if not self.is_broker_reachable:
            yield _("Redis cannot be reached. Work can be recorded; PDFs, imports and mail wait until it is back.")
        if self._is_late(self.last_beat, _BEAT_LATE):
            yield _("Periodic work has not run in the last 5 minutes. Check beat and the worker for chores.")
        if self.waiting_since and self._is_late(self.waiting_since, _WAITING_LONG):
            yield _("A job has waited for more than 15 minutes. Check that its queue has a worker.")
        if self.jobs_failed_lately:
            yield _("Jobs that failed in the last 7 days: %s.") % self.jobs_failed_lately
        if self._is_late(self.last_backup, _BACKUP_LATE):
            yield _("No backup has been made in the last 2 days. Make one on the server: shaftbook backup FILE")
        if self.files_missing_from_backup:
            yield _("Stored files that the last backup did not find: %s.") % self.files_missing_from_backup
        if self.free_bytes < _LEAST_FREE_BYTES:
            yield _("Less than 1 GB is free on the disk of the data folder.")

    def _is_late(self, last: datetime | None, limit: timedelta) -> bool:
        return last is None or self.at - last > limit


def current() -> SiteStatus:
    now, waiting, failed = timezone.now(), Q(status=JobStatus.QUEUED), Q(status=JobStatus.FAILED)
    jobs = Job.objects.filter(waiting | failed | Q(status=JobStatus.RUNNING)).aggregate(
        jobs_waiting=Count("pk", filter=waiting),
        jobs_running=Count("pk", filter=Q(status=JobStatus.RUNNING)),
        jobs_failed=Count("pk", filter=failed),
        jobs_failed_lately=Count("pk", filter=failed & Q(touched_at__gte=now - _FAILED_LATELY)),
        waiting_since=Min("touched_at", filter=waiting),
    )
    reached = Checkpoint.objects.in_bulk([SWEEP, _BACKUP])
    beat, backup = reached.get(SWEEP), reached.get(_BACKUP)
    return SiteStatus(
        at=now,
        version=version("shaftbook"),
        database=connection.display_name,
        broker="memory" if settings.CELERY_BROKER_URL.startswith("memory:") else "redis",
        is_broker_reachable=broker.is_reachable(),
        sends_mail=settings.SHAFTBOOK_SENDS_MAIL,
        free_bytes=shutil.disk_usage(settings.SHAFTBOOK_DATA_DIR).free,
        last_beat=beat.reached_at if beat else None,
        last_backup=backup.reached_at if backup else None,
        last_backup_file=backup.value.get("file") if backup else None,
        files_missing_from_backup=backup.value.get("missing_files", 0) if backup else 0,
        **jobs,
    )
