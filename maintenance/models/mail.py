from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fleet.models import Vehicle


class LetterKind(models.TextChoices):
    DIGEST = "digest", _("Digest")
    ALERT = "alert", _("Out of service")
    TEST = "test", _("Test")


class LetterStatus(models.TextChoices):
    QUEUED = "queued", _("Queued")
    SENDING = "sending", _("Being sent")
    SENT = "sent", _("Sent")
    UNCERTAIN = "uncertain", _("May have been sent")
    FAILED = "failed", _("Failed")
    DROPPED = "dropped", _("No longer needed")


class Letter(models.Model):
    """One mail to one user. It is worded as it is sent, so that it says what is true and what they may see then."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="letters")
    kind = models.CharField(max_length=10, choices=LetterKind)
    # A digest's day, or the Monday of its week.
    period = models.DateField(null=True, blank=True)
    vehicle_ids = models.JSONField(default=list, blank=True)
    status = models.CharField(max_length=10, choices=LetterStatus, default=LetterStatus.QUEUED)
    attempts = models.PositiveSmallIntegerField(default=0)
    error = models.TextField(blank=True)
    created_at = models.DateTimeField(auto_now_add=True)
    next_try_at = models.DateTimeField(default=timezone.now)
    tried_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["status", "next_try_at"], name="letter_by_status")]
        constraints = [
            models.UniqueConstraint(
                fields=["user", "period"], condition=Q(period__isnull=False), name="one_digest_a_period"
            )
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}: {self.user}"


class Outage(models.Model):
    """A vehicle known to be out of service. Holds come and go as they are derived; this lasts while any does."""

    vehicle = models.OneToOneField(Vehicle, models.CASCADE, primary_key=True, related_name="outage")
    # Null once it has been told, or if there was nobody to tell.
    tell_at = models.DateTimeField(null=True, blank=True)
    is_news = models.BooleanField(default=False)

    def __str__(self) -> str:
        return str(self.vehicle)
