from django.db import models
from django.utils.translation import gettext_lazy as _

from core import text
from fleet.models import Vehicle
from maintenance.choices import Incident
from maintenance.models.signed import SignedRecord
from maintenance.rules.history import ReportedEvent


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

    def as_report(self) -> ReportedEvent:
        return ReportedEvent(Incident(self.kind), self.vehicle_id, self.when)
