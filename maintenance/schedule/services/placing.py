from collections.abc import Collection

from django.db.models import F, OuterRef, Q, Subquery

from core import audit
from fleet.models import Installation, Vehicle
from maintenance.models import Service
from maintenance.schedule.services.records import SCHEDULE


def place_services(vehicle_ids: Collection[int]) -> None:
    """Give a shaft's services to the vehicle that carried it then, also if that fitting was entered later."""
    carrier = Installation.objects.filter(
        Q(installed_on=None) | Q(installed_on__lt=OuterRef("date")),
        Q(removed_on=None) | Q(removed_on__gt=OuterRef("date")),
        shaft=OuterRef("shaft"),
    )
    shafts = Installation.objects.filter(vehicle__in=vehicle_ids).values("shaft")
    services = Service.objects.filter(shaft__in=shafts, voided_at=None).order_by()
    placed = services.annotate(carried_by=Subquery(carrier.values("vehicle")[:1])).filter(carried_by__isnull=False)
    for service in placed.exclude(vehicle=F("carried_by")):
        # A checklist or a meter value names its vehicle for certain. Asked in SQL, that leads SQLite to a bad index.
        if not service.inspection_id and not service.reading_id:
            audit.save(SCHEDULE, "passed on", service, {"vehicle": Vehicle.objects.get(pk=service.carried_by)})
