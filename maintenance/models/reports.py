from collections.abc import Iterable
from hashlib import sha256

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.text import slugify
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalog.choices import DutyClass
from core.models import Job
from core.units import text
from fleet.models import Depot, Shaft, Vehicle
from maintenance.reports.rules.compliance import VehicleStatus


class PastStanding(models.Model):
    """A vehicle's status at the end of a month. Only `maintenance.reports.services.trend` writes these."""

    vehicle = models.ForeignKey(Vehicle, models.CASCADE, related_name="past_standings", db_index=False)
    day = models.DateField()
    # Empty while the vehicle was not in the fleet.
    standing = models.CharField(max_length=15, choices=VehicleStatus, blank=True)
    # On a vehicle's latest row: since when its rows are out of date, and whether a worker has taken that on.
    stale_since = models.DateTimeField(null=True, blank=True)
    is_claimed = models.BooleanField(default=False)

    class Meta:
        ordering = ["-day", "vehicle__key"]
        indexes = [
            models.Index(fields=["day", "standing"], name="standing_by_day"),
            models.Index(
                fields=["day", "vehicle", "stale_since"], condition=models.Q(stale_since=None), name="standing_current"
            ),
        ]
        constraints = [models.UniqueConstraint(fields=["vehicle", "day"], name="one_standing_a_day")]

    def __str__(self) -> str:
        return f"{self.vehicle}, {self.day}: {self.get_standing_display()}"


class ReportKind(models.TextChoices):
    COMPLIANCE = "compliance", _("Fleet compliance")
    VEHICLE = "vehicle", _("Vehicle record")
    SHAFT = "shaft", _("Shaft life record")


class Report(models.Model):
    """A report with its files. It is kept as it was made, and never changed."""

    kind = models.CharField(_("report"), max_length=15, choices=ReportKind)
    subject = models.CharField(max_length=300)
    vehicle = models.ForeignKey(Vehicle, models.PROTECT, null=True, blank=True, related_name="reports")
    shaft = models.ForeignKey(Shaft, models.SET_NULL, null=True, blank=True, related_name="reports")
    since = models.DateField(null=True, blank=True)
    until = models.DateField(null=True, blank=True)
    depot = models.ForeignKey(Depot, models.SET_NULL, null=True, blank=True, related_name="+")
    operator = models.CharField(max_length=100, blank=True)
    duty_class = models.CharField(max_length=20, choices=DutyClass, blank=True)
    # The depots whose records it may hold. With none it may hold any.
    depots = models.ManyToManyField(Depot, blank=True, related_name="+")
    # Equal for reports that answer the same question, and so can be compared.
    series = models.CharField(max_length=64, db_index=True)

    job = models.OneToOneField(Job, models.SET_NULL, null=True, blank=True, related_name="+")
    made_at = models.DateTimeField()
    made_by = models.CharField(max_length=150)
    summary = models.JSONField(help_text="Its main figures, each as a label and a text.")
    previous = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="later")
    changes = models.PositiveIntegerField(null=True, blank=True, help_text="Rows that differ from `previous`.")

    pdf = models.FileField(upload_to="reports/%Y/%m")
    xlsx = models.FileField(upload_to="reports/%Y/%m")
    rows = models.FileField(upload_to="reports/%Y/%m")
    pdf_sha256 = models.CharField(max_length=64)
    xlsx_sha256 = models.CharField(max_length=64)

    class Meta:
        ordering = ["-made_at", "-id"]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}: {self.subject}"

    def get_absolute_url(self) -> str:
        return reverse("report", args=[self.pk])

    @property
    def period(self) -> str:
        if not (self.since and self.until):
            return ""
        return gettext("%(since)s to %(until)s") % {"since": text.day(self.since), "until": text.day(self.until)}

    @property
    def made(self) -> str:
        return f"{text.day(self.made_at)} {timezone.localtime(self.made_at).tzname()}"

    @property
    def file_stem(self) -> str:
        about = f"{self.since}-to-{self.until}" if self.since else self.subject
        return slugify(f"{self.kind} {about} made {timezone.localtime(self.made_at):%Y-%m-%d-%H%M}")

    def series_within(self, depot_ids: Iterable[int]) -> str:
        """Its `series` for a reader of these depots. A vehicle's record is the same wherever the vehicle is kept."""
        depots = [] if self.kind == ReportKind.VEHICLE else sorted(depot_ids)
        question = (self.kind, self.vehicle_id, self.shaft_id, self.since, self.until, self.operator, self.duty_class)
        return sha256(repr([*map(str, question), depots]).encode()).hexdigest()
