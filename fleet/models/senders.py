from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from fleet.models.depots import Depot
from fleet.models.vehicles import Vehicle


class Sender(models.Model):
    """A vehicle as telematics names it. It is stored when no vehicle of the fleet has any of those names."""

    key = models.TextField(unique=True, editable=False)
    system = models.CharField(_("system"), max_length=20)
    identifier = models.CharField(_("identifier"), max_length=210)
    name = models.CharField(_("name"), max_length=100, blank=True)
    depot = models.ForeignKey(Depot, models.SET_NULL, null=True, blank=True, related_name="+")
    """A depot of the user who sent its messages, if that user is limited to some depots."""
    read_on = models.DateField(_("last heard"))
    odometer_km = models.FloatField(_("odometer"), null=True, blank=True)
    hours = models.FloatField(_("hours"), null=True, blank=True)
    vehicle = models.ForeignKey(Vehicle, models.PROTECT, null=True, blank=True, related_name="senders")
    is_ignored = models.BooleanField(_("ignored"), default=False)

    class Meta:
        ordering = ["key"]

    def __str__(self) -> str:
        return self.identifier

    def get_absolute_url(self) -> str:
        return reverse("sender-match", args=[self.pk])
