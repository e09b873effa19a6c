from datetime import date

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from fleet.choices import Position
from fleet.models import Shaft, Vehicle
from fleet.models.shafts import place_name
from maintenance.choices import ChecklistKind, Closure, DefectState, HoldCause, Severity
from maintenance.models.inspections import Inspection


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

    # Derived by maintenance.services.condition.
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
    """One reason why a vehicle is out of service. Derived by maintenance.services.condition, and by nothing else."""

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
