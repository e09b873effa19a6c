from collections.abc import Collection

from django.db.models import F, OuterRef, Q, Subquery

from core import audit
from fleet.models import Installation, Shaft
from maintenance.models import Inspection
from maintenance.schedule.services.records import SCHEDULE


def pass_on_inspections(vehicle_ids: Collection[int]) -> None:
    """What was found on an unidentified shaft belongs to whichever shaft turns out to have been in its place."""
    # One that was fitted on the day itself is the spare that replaced it.
    there = Installation.objects.filter(
        Q(installed_on=None) | Q(installed_on__lt=OuterRef("date")),
        Q(removed_on=None) | Q(removed_on__gte=OuterRef("date")),
        vehicle=OuterRef("vehicle"),
        position=OuterRef("position"),
        piece=OuterRef("piece"),
    )
    unidentified = Inspection.objects.filter(vehicle__in=vehicle_ids, particulars__serial=None)
    placed = unidentified.annotate(owner=Subquery(there.values("shaft")[:1])).filter(owner__isnull=False)
    for inspection in placed.exclude(owner=F("shaft")):
        audit.save(SCHEDULE, "passed on", inspection, {"shaft": Shaft.objects.get(pk=inspection.owner)})
