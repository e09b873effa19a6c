import datetime
from datetime import date

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.identifiers import id_in
from core.units import text
from fleet.choices import Position
from fleet.models import Reading, Shaft, Vehicle
from fleet.models.depots import today_at
from fleet.models.shafts import place_name
from maintenance.choices import ChecklistKind, Closure, DefectState, HoldCause, Incident, Outcome, Severity
from maintenance.inspections.rules.verdicts import ItemResult
from maintenance.models.signed import SignedRecord
from maintenance.schedule.rules.history import VehicleEventFacts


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
    # The order that the checklist was opened for, which may have been completed by the time that it was signed.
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
    def results(self) -> list[ItemResult]:
        return [ItemResult(**item) for item in self.items]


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


class Defect(models.Model):
    """A failed item of an inspection. It stays with the shaft."""

    inspection = models.ForeignKey(Inspection, models.PROTECT, related_name="defects")
    item = models.SlugField(db_index=False)
    kind = models.CharField(max_length=10, choices=ChecklistKind)
    severity = models.CharField(_("severity"), max_length=10, choices=Severity)
    description = models.TextField()
    deferred_until = models.DateField(_("deferred until"), null=True, blank=True)
    deferral_reason = models.CharField(max_length=200, blank=True)
    deferred_by = models.CharField(max_length=150, blank=True)
    mended_on = models.DateField(_("mended on"), null=True, blank=True)
    remedy = models.CharField(_("what was done"), max_length=200, blank=True)

    # Set by `maintenance.derive`.
    closed_on = models.DateField(null=True, blank=True, editable=False)
    closure = models.CharField(max_length=10, choices=Closure, blank=True, editable=False)

    class Meta:
        ordering = ["-inspection__date", "-id"]
        indexes = [models.Index(fields=["inspection"], condition=Q(closed_on=None), name="defect_open")]
        constraints = [
            models.CheckConstraint(
                condition=Q(deferred_until=None) | Q(severity=Severity.LESSER), name="only_lesser_defects_are_deferred"
            )
        ]

    def __str__(self) -> str:
        return self.description

    def get_absolute_url(self) -> str:
        return reverse("defect", args=[self.pk])

    @property
    def shaft(self) -> Shaft:
        return self.inspection.shaft

    @property
    def consequence(self) -> str:
        return Severity(self.severity).consequence

    @property
    def state(self) -> DefectState:
        return self.state_on(self.inspection.today)

    def state_on(self, today: date) -> DefectState:
        if self.closed_on:
            return DefectState.CLOSED
        return DefectState.DEFERRED if self.deferred_until and today <= self.deferred_until else DefectState.OPEN


class Hold(models.Model):
    """One reason why a vehicle is out of service. Only `maintenance.derive` writes these."""

    vehicle = models.ForeignKey(Vehicle, models.CASCADE, related_name="holds")
    # Null where the cause is the whole vehicle's. For an empty place, the shaft that was there last.
    shaft = models.ForeignKey(Shaft, models.CASCADE, null=True, blank=True, related_name="holds")
    cause = models.CharField(max_length=15, choices=HoldCause)
    since = models.DateField()
    position = models.CharField(max_length=15, choices=Position, blank=True)
    piece = models.PositiveSmallIntegerField(default=1)

    class Meta:
        ordering = ["since", "vehicle__key", "id"]

    def __str__(self) -> str:
        subject = self.place if self.cause == HoldCause.NO_SHAFT else self.shaft
        return f"{subject}: {self.get_cause_display()}" if subject else self.get_cause_display()

    @property
    def place(self) -> str:
        return place_name(self.position, self.piece) if self.position else ""

    @property
    def way_out(self) -> str:
        return HoldCause(self.cause).way_out


class VehicleEvent(SignedRecord):
    """Something that happened to a vehicle, and calls for work on the shafts that it carried."""

    vehicle = models.ForeignKey(Vehicle, models.PROTECT, related_name="events")
    kind = models.CharField(_("event"), max_length=10, choices=Incident)
    notes = models.CharField(_("notes"), max_length=500, blank=True)

    def __str__(self) -> str:
        return f"{self.get_kind_display()}, {text.day(self.date)}: {self.vehicle}"

    @property
    def consequence(self) -> str:
        return Incident(self.kind).consequence

    def as_facts(self) -> VehicleEventFacts:
        return VehicleEventFacts(Incident(self.kind), self.vehicle_id, self.when)
