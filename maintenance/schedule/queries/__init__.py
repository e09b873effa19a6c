"""Services and overrides, limited to the actor's depots."""

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.db.models.lookups import Exact, IsNull

from core.accounts.permissions import Actor
from fleet import queries as fleet
from fleet.models import Installation, Shaft
from maintenance.choices import Severity
from maintenance.models import Defect, IntervalOverride, Service
from maintenance.schedule.queries.histories import installation_facts
from maintenance.schedule.queries.other_depots import serviced_at


def services(actor: Actor) -> QuerySet[Service]:
    """The services that the actor may see, annotated with `on_damaged_shaft`."""
    everywhere = Service.objects.select_related("shaft", "vehicle__depot", "reading")
    everywhere = everywhere.annotate(on_damaged_shaft=on_damaged_shaft())
    depot_ids = fleet.depot_ids(actor)
    if not depot_ids:
        return everywhere
    return everywhere.filter(serviced_at(depot_ids), Q(vehicle__isnull=False) | Q(shaft__in=fleet.shafts(actor)))


def on_damaged_shaft() -> Exists:
    """A condition on services: a shaft was damaged and not yet repaired, so the service does not count for it."""
    day = OuterRef(OuterRef("date"))
    place = Q(position=OuterRef(OuterRef("position")), piece=OuterRef(OuterRef("piece")))
    fitted = Installation.objects.filter(
        Q(installed_on=None) | Q(installed_on__lte=day),
        Q(removed_on=None) | Q(removed_on__gt=day),
        place | Q(Exact(OuterRef(OuterRef("position")), "")),
        Q(IsNull(OuterRef(OuterRef("shaft")), True)),
        vehicle=OuterRef(OuterRef("vehicle")),
    )
    return Exists(
        Defect.objects.filter(
            Q(inspection__shaft=OuterRef("shaft")) | Q(inspection__shaft__in=fitted.values("shaft")),
            Q(closed_on=None) | Q(closed_on__gt=OuterRef("date")),
            severity__in=(Severity.DAMAGE, Severity.TWISTED),
            inspection__date__lte=OuterRef("date"),
        )
    )


def services_of_shaft(shaft: Shaft) -> list[Service]:
    """All services that reached the shaft, also through its vehicles, at whatever depot."""
    installations = [installation_facts(each) for each in shaft.installations.all()]
    candidates = Service.objects.filter(
        Q(shaft=shaft) | Q(shaft=None, vehicle__in=[each.vehicle_id for each in installations])
    )
    return [
        service
        for service in candidates.select_related("shaft", "vehicle", "reading", "inspection")
        if service.as_facts().reaches(shaft.pk, installations)
    ]


def overrides(actor: Actor) -> QuerySet[IntervalOverride]:
    ours = ~Q(duty_class="") | Q(vehicle__in=fleet.vehicles(actor)) | Q(shaft__in=fleet.shafts(actor))
    return IntervalOverride.objects.filter(ours).select_related("vehicle", "shaft")
