from django.db import models
from django.db.models import F, Q
from django.db.models.expressions import Combinable
from django.db.models.functions import Coalesce
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.models import Upload
from core.units import text
from fleet.choices import Meter, ReadingSource, ReadingVerdict, Ruling
from fleet.models.vehicles import Vehicle
from fleet.rules.feeds import Origin

HELD = Q(km_verdict=ReadingVerdict.HELD) | Q(hours_verdict=ReadingVerdict.HELD)
FEED_NAME_LENGTH = 250


def counted(meter: Meter) -> Combinable:
    """`Reading.counted` as a query expression."""
    return F(meter.field) + Coalesce(f"{meter}_offset", 0.0)


class Reading(models.Model):
    """What the meters showed on a day. Services and installations refer to it, so a value is kept once."""

    vehicle = models.ForeignKey(Vehicle, models.PROTECT, related_name="readings", db_index=False)
    date = models.DateField(_("date"))
    odometer_km = models.FloatField(_("odometer"), null=True, blank=True)
    hours = models.FloatField(_("hours"), null=True, blank=True)
    source = models.CharField(_("source"), max_length=15, choices=ReadingSource)
    feed = models.CharField(_("feed"), max_length=FEED_NAME_LENGTH, blank=True)
    km_ruling = models.CharField(max_length=10, choices=Ruling, blank=True)
    hours_ruling = models.CharField(max_length=10, choices=Ruling, blank=True)
    voided_at = models.DateTimeField(null=True, blank=True)
    void_reason = models.CharField(max_length=200, blank=True)
    corrected_by = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="+")
    upload = models.ForeignKey(Upload, models.PROTECT, null=True, blank=True, related_name="readings")

    # Derived by fleet.services.meters; empty for a meter that was not read, and once voided.
    km_verdict = models.CharField(max_length=10, choices=ReadingVerdict, blank=True, editable=False)
    hours_verdict = models.CharField(max_length=10, choices=ReadingVerdict, blank=True, editable=False)
    # Also derived: what a `FeedOffset` adds to the value.
    km_offset = models.FloatField(null=True, blank=True, editable=False)
    hours_offset = models.FloatField(null=True, blank=True, editable=False)

    class Meta:
        ordering = ["-date", "-id"]
        indexes = [
            models.Index(fields=["vehicle", "date"], name="reading_by_vehicle"),
            models.Index(fields=["date"], name="reading_by_date"),
            models.Index(fields=["vehicle", "km_verdict", "hours_verdict"], condition=HELD, name="reading_held"),
        ]
        constraints = [
            models.CheckConstraint(condition=~Q(odometer_km=None, hours=None), name="reading_has_a_value"),
            models.CheckConstraint(condition=~Q(odometer_km__lt=0) & ~Q(hours__lt=0), name="reading_is_not_negative"),
        ]

    def __str__(self) -> str:
        return f"{self.vehicle}, {text.day(self.date)}: {self.shown}"

    def get_absolute_url(self) -> str:
        return reverse("reading", args=[self.pk])

    @property
    def shown(self) -> str:
        return ", ".join(text.quantity(value, meter.unit) for meter, value in self.values.items())

    @property
    def values(self) -> dict[Meter, float]:
        return {meter: getattr(self, meter.field) for meter in Meter if getattr(self, meter.field) is not None}

    @property
    def held_meters(self) -> list[Meter]:
        return [meter for meter in Meter if self.verdict(meter) == ReadingVerdict.HELD]

    @property
    def origin(self) -> Origin:
        return Origin(self.source, self.feed)

    def offset(self, meter: Meter) -> float | None:
        return self.km_offset if meter == Meter.KM else self.hours_offset

    def counted(self, meter: Meter) -> float:
        """The value of a meter that was read, with its feed's offset."""
        return round(self.values[meter] + (self.offset(meter) or 0), 2)

    def verdict(self, meter: Meter) -> str:
        return self.km_verdict if meter == Meter.KM else self.hours_verdict


class MeterReplacement(models.Model):
    vehicle = models.ForeignKey(Vehicle, models.PROTECT, related_name="meter_replacements")
    meter = models.CharField(_("meter"), max_length=5, choices=Meter)
    date = models.DateField(_("date"))
    old_value = models.FloatField(_("the old meter showed"))
    new_value = models.FloatField(_("the new meter showed"))

    class Meta:
        ordering = ["date", "id"]
        constraints = [
            models.UniqueConstraint(fields=["vehicle", "meter", "date"], name="meter_replaced_once_a_day"),
            models.CheckConstraint(condition=Q(old_value__gte=0, new_value__gte=0), name="replacement_is_not_negative"),
        ]

    def __str__(self) -> str:
        return f"{self.vehicle}, {text.day(self.date)}: {self.get_meter_display()}"

    @property
    def unit(self) -> str:
        return Meter(self.meter).unit


class FeedOffset(models.Model):
    """A feed counts from its own zero. From `since` until its next offset, `offset` is added to what it sends."""

    vehicle = models.ForeignKey(Vehicle, models.PROTECT, related_name="feed_offsets")
    feed = models.CharField(_("feed"), max_length=FEED_NAME_LENGTH)
    meter = models.CharField(_("meter"), max_length=5, choices=Meter)
    since = models.DateField(_("from"))
    offset = models.FloatField(_("offset"))

    class Meta:
        ordering = ["since", "id"]
        constraints = [
            models.UniqueConstraint(fields=["vehicle", "feed", "meter", "since"], name="feed_offset_once_a_day")
        ]

    def __str__(self) -> str:
        return f"{self.vehicle}, {text.day(self.since)}: {self.get_meter_display()}, {self.feed}"

    @property
    def unit(self) -> str:
        return Meter(self.meter).unit
