from datetime import date
from functools import cache

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse

from catalog.choices import ServiceKind
from catalog.rules.intervals import Interval
from fleet.choices import Meter
from fleet.models import Installation, Shaft, Vehicle
from maintenance.choices import ClockStart, DueStatus, EventKind, Governor
from maintenance.rules.due import MeterLimit, status
from maintenance.rules.needs import Need, need_of

NO_RECORD = Q(started_on=None)
NO_READING = Q(
    Q(interval_km__isnull=False, km_left=None) | Q(interval_hours__isnull=False, hours_left=None),
    started_on__isnull=False,
)


class DueState(models.Model):
    """One task of one fitted shaft. Derived from history by maintenance.services.due, and by nothing else."""

    shaft = models.ForeignKey(Shaft, models.CASCADE, related_name="due_states", db_index=False)
    kind = models.CharField(max_length=10, choices=ServiceKind)
    vehicle = models.ForeignKey(Vehicle, models.CASCADE, related_name="due_states")
    installation = models.ForeignKey(Installation, models.CASCADE, related_name="due_states")

    is_known = models.BooleanField()
    is_meter_passed = models.BooleanField(db_index=True)
    due_date = models.DateField(null=True, db_index=True)
    plan_date = models.DateField(null=True, db_index=True)
    governed_by = models.CharField(max_length=10, choices=Governor, blank=True)

    interval_km = models.PositiveIntegerField(null=True)
    interval_months = models.PositiveSmallIntegerField(null=True)
    interval_hours = models.PositiveIntegerField(null=True)
    interval_source = models.TextField()
    started_on = models.DateField(null=True)
    started_by = models.CharField(max_length=20, choices=ClockStart, blank=True)
    event_on = models.DateField(null=True)
    event = models.CharField(max_length=20, choices=EventKind, blank=True)

    due_km = models.FloatField(null=True)
    km_left = models.FloatField(null=True)
    km_carried = models.FloatField(null=True)
    km_estimated = models.BooleanField()
    km_per_day = models.FloatField(null=True)
    km_forecast_date = models.DateField(null=True)
    km_assumed_per_day = models.FloatField(null=True)
    km_borrowed = models.BooleanField(default=False)

    due_hours = models.FloatField(null=True)
    hours_left = models.FloatField(null=True)
    hours_carried = models.FloatField(null=True)
    hours_estimated = models.BooleanField()
    hours_per_day = models.FloatField(null=True)
    hours_forecast_date = models.DateField(null=True)
    hours_assumed_per_day = models.FloatField(null=True)
    hours_borrowed = models.BooleanField(default=False)

    class Meta:
        indexes = [
            models.Index(fields=["vehicle"], condition=Q(is_known=False), name="due_unknown"),
            models.Index(fields=["vehicle"], condition=NO_RECORD, name="due_without_record"),
            models.Index(fields=["vehicle"], condition=NO_READING, name="due_without_reading"),
        ]
        constraints = [models.UniqueConstraint(fields=["shaft", "kind"], name="one_due_state_per_task")]

    def __str__(self) -> str:
        return f"{self.vehicle}, {self.installation.place}: {self.get_kind_display()}"

    def get_absolute_url(self) -> str:
        return reverse("due-state", args=[self.pk])

    @property
    def interval(self) -> Interval:
        return Interval(self.interval_km, self.interval_months, self.interval_hours, self.interval_source)

    @property
    def status(self) -> DueStatus:
        return self.status_on(self.vehicle.today)

    @property
    def unchecked_meters(self) -> list[Meter]:
        """Meters that have a limit, but no reading to hold it against."""
        limited = [meter for meter in Meter if getattr(self, f"interval_{meter}")]
        return [meter for meter in limited if self.started_on and self.limit(meter).left is None]

    @property
    def need(self) -> Need:
        return need_of(
            self.shaft_id,
            self.kind,
            self.interval,
            due_date=self.due_date,
            km=self.limit(Meter.KM),
            hours=self.limit(Meter.HOURS),
            today=self.vehicle.today,
            bring_forward=settings.SHAFTBOOK_BRING_FORWARD,
        )

    def status_on(self, day: date) -> DueStatus:
        return status(
            is_known=self.is_known,
            is_meter_passed=self.is_meter_passed,
            due_date=self.due_date,
            plan_date=self.plan_date,
            today=day,
            lead_days=settings.SHAFTBOOK_LEAD_DAYS,
        )

    def limit(self, meter: Meter) -> MeterLimit:
        return MeterLimit(**{name: getattr(self, column) for name, column in meter_columns(meter).items()})

    def due_as_shown(self, meter: Meter) -> float | None:
        return self.vehicle.as_shown(meter, self.limit(meter).due)


@cache
def meter_columns(meter: Meter) -> dict[str, str]:
    """The column that stores each part of a MeterLimit."""
    parts = ("left", "carried", "estimated", "per_day", "forecast_date", "assumed_per_day", "borrowed")
    return {"due": f"due_{meter}"} | {part: f"{meter}_{part}" for part in parts}
