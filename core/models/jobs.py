import uuid

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.jobs import heartbeat

_MOST_RECORDS_IF_QUICK = 50


class JobStatus(models.TextChoices):
    QUEUED = "queued", _("Queued")
    RUNNING = "running", _("Running")
    DONE = "done", _("Done")
    FAILED = "failed", _("Failed")


class Job(models.Model):
    """The truth about a piece of background work. The broker carries only its id."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    kind = models.CharField(max_length=50)
    title = models.CharField(max_length=200)
    arguments = models.JSONField(default=dict)
    # Null for work that no user asked for, such as sending mail.
    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="jobs")
    status = models.CharField(max_length=10, choices=JobStatus, default=JobStatus.QUEUED)
    attempts = models.PositiveSmallIntegerField(default=0)
    percent = models.PositiveSmallIntegerField(default=0)
    error = models.TextField(blank=True)
    file = models.FileField(upload_to="jobs/%Y/%m", blank=True)
    filename = models.CharField(max_length=200, blank=True)
    link = models.CharField(max_length=200, blank=True)
    created_at = models.DateTimeField(auto_now_add=True)
    touched_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-created_at"]
        indexes = [models.Index(fields=["status", "touched_at"], name="job_by_status")]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("job", args=[self.pk])

    @property
    def is_finished(self) -> bool:
        return self.status in (JobStatus.DONE, JobStatus.FAILED)

    @property
    def queue(self) -> str:
        """The name of the queue, which has workers of its own. A job on many records is long, whatever its kind."""
        count = sum(len(value) for value in self.arguments.values() if isinstance(value, list))
        return settings.SHAFTBOOK_JOB_QUEUES.get(self.kind, "long") if count <= _MOST_RECORDS_IF_QUICK else "long"

    @property
    def live_percent(self) -> int:
        return max(self.percent, heartbeat.percent_of(self.pk)) if self.status == JobStatus.RUNNING else self.percent

    @property
    def file_kind(self) -> str:
        return self.filename.rpartition(".")[2].upper()
