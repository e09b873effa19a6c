from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalog.choices import ServiceKind
from core import text
from fleet.choices import Position
from fleet.models import Reading, Shaft, Vehicle
from fleet.models.shafts import PIECE_RANGE, place_name
from maintenance.models.inspections import Inspection
from maintenance.rules.history import Work


class Service(models.Model):
    """Work that was done. It is never edited: a wrong one is voided, or corrected by one that replaces it.

    Without a shaft it applies to whatever was fitted that day, at `position` or on the whole vehicle.
    That is worked out afresh each time, so fittings and services may be entered in any order.
    """

    kind = models.CharField(_("task"), max_length=10, choices=ServiceKind)
    date = models.DateField(_("date"), db_index=True)
    shaft = models.ForeignKey(Shaft, models.PROTECT, null=True, blank=True, related_name="services")
    vehicle = models.ForeignKey(Vehicle, models.PROTECT, null=True, blank=True, related_name="services")
    position = models.CharField(max_length=15, choices=Position, blank=True)
    piece = models.PositiveSmallIntegerField(default=1, validators=PIECE_RANGE)
    reading = models.ForeignKey(Reading, models.PROTECT, null=True, blank=True, related_name="services")
    notes = models.TextField(_("notes"), blank=True)
    # A planner's estimate of when the work was last done, not a record that it was.
    is_starting_point = models.BooleanField(default=False)
    inspection = models.ForeignKey(Inspection, models.PROTECT, null=True, blank=True, related_name="services")
    # Tells whether it came before or after an event of the same day.
    entered_at = models.DateTimeField(default=timezone.now)
    voided_at = models.DateTimeField(null=True, blank=True)
    void_reason = models.CharField(max_length=200, blank=True)
    replaces = models.OneToOneField("self", models.PROTECT, null=True, blank=True, related_name="replacement")

    class Meta:
        ordering = ["-date", "-id"]
        constraints = [
            models.CheckConstraint(condition=~Q(shaft=None, vehicle=None), name="service_has_a_subject"),
            models.CheckConstraint(condition=Q(shaft=None) | Q(position=""), name="service_of_shaft_or_place"),
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}, {text.day(self.date)}: {self.shaft or self.vehicle}"

    @property
    def subject(self) -> str:
        if self.shaft:
            return str(self.shaft)
        return place_name(self.position, self.piece) if self.position else gettext("All shafts")

    @property
    def odometer_km(self) -> float | None:
        return self.reading.odometer_km if self.reading and not self.reading.voided_at else None

    @property
    def hours(self) -> float | None:
        return self.reading.hours if self.reading and not self.reading.voided_at else None

    def as_work(self) -> Work:
        return Work(
            kind=self.kind,
            day=self.date,
            shaft_id=self.inspection.shaft_id if self.inspection else self.shaft_id,
            vehicle_id=self.vehicle_id,
            position=self.position,
            piece=self.piece,
            reading_id=self.reading_id,
            has_checklist=self.inspection_id is not None,
            entered_at=self.entered_at,
            is_starting_point=self.is_starting_point,
        )
