from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.units import text
from fleet.models import Shaft
from maintenance.choices import Outcome, Purpose
from maintenance.models.signed import SignedRecord


class Repair(SignedRecord):
    """Any repair or change of length. The shaft must then be balanced."""

    shaft = models.ForeignKey(Shaft, models.PROTECT, related_name="repairs")
    shop = models.CharField(_("shop"), max_length=150)
    description = models.TextField(_("what was done"))
    replaces = models.OneToOneField("self", models.PROTECT, null=True, blank=True, related_name="replacement")

    def __str__(self) -> str:
        return gettext("Repair of %(shaft)s, %(day)s") % {"shaft": self.shaft, "day": text.day(self.date)}


class BalanceCheck(SignedRecord):
    """A run on a balancing machine, with its inputs and the limit that they gave."""

    shaft = models.ForeignKey(Shaft, models.PROTECT, related_name="balance_checks")
    purpose = models.CharField(_("purpose"), max_length=10, choices=Purpose)
    shop = models.CharField(_("shop"), max_length=150, blank=True)
    rpm = models.FloatField()
    service_rpm = models.FloatField()
    mass_kg = models.FloatField()
    mass_source = models.CharField(max_length=250)
    tube_mm = models.FloatField()
    residual_g = models.JSONField()
    limit_g = models.FloatField()
    grade = models.CharField(max_length=30)
    source = models.CharField(max_length=200)
    outcome = models.CharField(max_length=5, choices=Outcome)
    notes = models.TextField(_("notes"), blank=True)

    def __str__(self) -> str:
        return gettext("Balance check of %(shaft)s, %(day)s") % {"shaft": self.shaft, "day": text.day(self.date)}

    def get_absolute_url(self) -> str:
        return reverse("balance-check", args=[self.pk])
