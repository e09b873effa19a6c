import datetime

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.text import id_in
from fleet.choices import Position
from fleet.models import Reading, Shaft, Vehicle
from fleet.models.depots import today_at
from fleet.models.shafts import place_name
from maintenance.choices import ChecklistKind, Outcome
from maintenance.models.signed import SignedRecord
from maintenance.rules.verdicts import Result


class Inspection(SignedRecord):
    """A signed checklist of one shaft, with the wording and the limits that it was judged by.

    A replacement keeps the `entered_at` of what it replaces, and so its place among that day's records.
    """

    shaft = models.ForeignKey(Shaft, models.PROTECT, related_name="inspections")
    vehicle = models.ForeignKey(Vehicle, models.PROTECT, null=True, blank=True, related_name="inspections")
    position = models.CharField(max_length=15, choices=Position, blank=True)
    piece = models.PositiveSmallIntegerField(default=1)
    reading = models.ForeignKey(Reading, models.PROTECT, null=True, blank=True, related_name="inspections")
    kinds = models.JSONField()
    technician = models.CharField(_("technician"), max_length=150)
    signed_at = models.DateTimeField()
    service_rpm = models.FloatField(null=True, blank=True)
    items = models.JSONField()
    # Serial, product, fleet number and meters as they were at the signing.
    particulars = models.JSONField()
    outcome = models.CharField(max_length=5, choices=Outcome)
    backlash_mm = models.FloatField(null=True, blank=True)
    notes = models.TextField(_("notes"), blank=True)
    replaces = models.OneToOneField("self", models.PROTECT, null=True, blank=True, related_name="replacement")
    # The job that the checklist was opened for, which may have been completed by the time that it was signed.
    order = models.ForeignKey("WorkOrder", models.PROTECT, null=True, blank=True, related_name="+")
    # Some of its work was on record already. It records that work itself if the other record stops counting.
    is_repeat = models.BooleanField(default=False, editable=False)

    class Meta(SignedRecord.Meta):
        indexes = [models.Index(fields=["backlash_mm", "shaft", "voided_at"], name="inspection_by_backlash")]

    def __str__(self) -> str:
        return f"{self.number}, {self.work}"

    def get_absolute_url(self) -> str:
        return reverse("inspection", args=[self.pk])

    @property
    def number(self) -> str:
        return f"IN-{self.pk:05d}"

    @staticmethod
    def id_of(number: str) -> int | None:
        return id_in(number, "IN")

    @property
    def work(self) -> str:
        return ChecklistKind.in_words(self.kinds)

    @property
    def place(self) -> str:
        return place_name(self.position, self.piece) if self.position else ""

    @property
    def today(self) -> datetime.date:
        return today_at(self.vehicle.depot if self.vehicle else self.shaft.depot)

    @property
    def results(self) -> list[Result]:
        return [Result(**item) for item in self.items]


class Photo(models.Model):
    inspection = models.ForeignKey(Inspection, models.PROTECT, related_name="photos")
    item = models.SlugField(blank=True, db_index=False)
    file = models.FileField(upload_to="photos/%Y/%m")
    digest = models.CharField(max_length=64)
    width = models.PositiveSmallIntegerField()
    height = models.PositiveSmallIntegerField()
    added_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["inspection", "item", "digest"], name="photo_added_once")]

    def __str__(self) -> str:
        return self.caption

    def get_absolute_url(self) -> str:
        return reverse("photo", args=[self.pk])

    @property
    def caption(self) -> str:
        texts = (result.text for result in self.inspection.results if result.item == self.item)
        return next(texts, self.inspection.number)
