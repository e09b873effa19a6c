from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from maintenance.schedule.rules.history import When


class SignedRecord(models.Model):
    """A record that someone has signed. It is never edited: a wrong one is voided, with a reason."""

    date = models.DateField(_("date"), db_index=True)
    signed_by = models.CharField(_("signed by"), max_length=150)
    entered_at = models.DateTimeField(default=timezone.now)
    voided_at = models.DateTimeField(null=True, blank=True)
    void_reason = models.CharField(max_length=200, blank=True)

    class Meta:
        abstract = True
        ordering = ["-date", "-entered_at", "-id"]

    @property
    def when(self) -> When:
        return When(self.date, self.entered_at)
