from datetime import date

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalog.choices import DutyClass, ServiceKind
from catalog.models import IntervalLimits
from catalog.rules.intervals import Interval
from fleet.models import Shaft, Vehicle
from fleet.models.depots import today_at

_OF_CLASS, _OF_VEHICLE, _OF_SHAFT = ~Q(duty_class=""), Q(vehicle__isnull=False), Q(shaft__isnull=False)


class IntervalOverride(IntervalLimits):
    """A manager's own interval for one duty class, vehicle or shaft. It replaces the whole cell."""

    duty_class = models.CharField(_("duty class"), max_length=20, choices=DutyClass, blank=True)
    vehicle = models.ForeignKey(Vehicle, models.CASCADE, null=True, blank=True, related_name="overrides")
    shaft = models.ForeignKey(Shaft, models.CASCADE, null=True, blank=True, related_name="overrides")
    reason = models.CharField(_("reason"), max_length=200)

    class Meta(IntervalLimits.Meta):
        ordering = ["id"]
        constraints = [
            *IntervalLimits.Meta.constraints,
            models.CheckConstraint(
                condition=(_OF_CLASS & ~_OF_VEHICLE & ~_OF_SHAFT)
                | (~_OF_CLASS & _OF_VEHICLE & ~_OF_SHAFT)
                | (~_OF_CLASS & ~_OF_VEHICLE & _OF_SHAFT),
                name="override_has_one_subject",
            ),
            models.UniqueConstraint(fields=["duty_class", "kind"], condition=_OF_CLASS, name="one_class_override"),
            models.UniqueConstraint(fields=["vehicle", "kind"], name="one_vehicle_override"),
            models.UniqueConstraint(fields=["shaft", "kind"], name="one_shaft_override"),
        ]

    def __str__(self) -> str:
        return f"{self.subject}: {self.get_kind_display()}"

    @property
    def subject(self) -> str:
        return str(self.shaft or self.vehicle or self.get_duty_class_display())

    @property
    def interval(self) -> Interval:
        if self.shaft_id:
            source = gettext("Override for this shaft: %s")
        elif self.vehicle_id:
            source = gettext("Override for this vehicle: %s")
        else:
            source = gettext("Override for this duty class: %s")
        return Interval(self.km, self.months, self.hours, source % self.reason)


class FormerRule(models.Model):
    """What applied before a change: a vehicle's duty class or, with a `kind`, an override or the lack of one."""

    until = models.DateField(_("replaced on"))
    duty_class = models.CharField(max_length=20, choices=DutyClass, blank=True)
    vehicle = models.ForeignKey(Vehicle, models.CASCADE, null=True, blank=True, related_name="former_rules")
    shaft = models.ForeignKey(Shaft, models.CASCADE, null=True, blank=True, related_name="former_rules")

    former_class = models.CharField(max_length=20, choices=DutyClass, blank=True)
    kind = models.CharField(max_length=10, choices=ServiceKind, blank=True)
    km = models.PositiveIntegerField(null=True, blank=True)
    months = models.PositiveSmallIntegerField(null=True, blank=True)
    hours = models.PositiveIntegerField(null=True, blank=True)
    reason = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["-until", "-id"]

    def __str__(self) -> str:
        return f"{self.subject}: {self.in_words}"

    @property
    def subject(self) -> str:
        return str(self.shaft or self.vehicle or self.get_duty_class_display())

    @property
    def today(self) -> date:
        return self.shaft.today if self.shaft else today_at(self.vehicle.depot if self.vehicle else None)

    @property
    def interval(self) -> Interval | None:
        if not (self.km or self.months or self.hours):
            return None
        return Interval(self.km, self.months, self.hours, gettext("Override at that time: %s") % self.reason)

    @property
    def in_words(self) -> str:
        if not self.kind:
            return gettext("Duty class “%s”") % self.get_former_class_display()
        words = gettext("%(task)s every %(interval)s") if self.interval else gettext("%(task)s without an override")
        return words % {"task": self.get_kind_display(), "interval": self.interval}
