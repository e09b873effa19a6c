"""What a person should look at."""

from django.conf import settings
from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery

from core.permissions import Actor
from fleet.choices import Layout, Meter, Position, Verdict
from fleet.models import Installation, Reading, Vehicle
from fleet.models.readings import HELD
from fleet.queries.records import readings
from fleet.queries.scope import local_today
from fleet.rules.layouts import positions_of


def held_readings(actor: Actor) -> QuerySet[Reading]:
    return readings(actor).filter(HELD)


def with_neighbours(held: QuerySet[Reading]) -> QuerySet[Reading]:
    """Adds the believed values on either side: `km_before`, `km_after`, `hours_before` and `hours_after`."""
    for meter in Meter:
        believed = Reading.objects.filter(vehicle=OuterRef("vehicle"), **{f"{meter}_verdict": Verdict.BELIEVED})
        before = believed.filter(date__lte=OuterRef("date")).order_by("-date", f"-{meter.field}")
        after = believed.filter(date__gt=OuterRef("date")).order_by("date", meter.field)
        sides = {f"{meter}_before": before, f"{meter}_after": after}
        held = held.annotate(**{name: Subquery(side.values(meter.field)[:1]) for name, side in sides.items()})
    return held


def silent(vehicles: QuerySet[Vehicle]) -> QuerySet[Vehicle]:
    return vehicles.filter(left_on=None, read_on__lte=local_today("depot", -settings.SHAFTBOOK_SILENT_DAYS))


def never_read(vehicles: QuerySet[Vehicle]) -> QuerySet[Vehicle]:
    return vehicles.filter(left_on=None, read_on=None)


def lacking_a_shaft(vehicles: QuerySet[Vehicle]) -> QuerySet[Vehicle]:
    """Vehicles with an empty position. Nothing is scheduled there, so it must not go unseen."""
    lacking = Q()
    for position in Position:
        layouts = [layout for layout in ("", *Layout.values) if position in positions_of(layout)]
        fitted = Installation.objects.filter(vehicle=OuterRef("pk"), position=position, removed_on=None)
        lacking |= Q(~Exists(fitted), layout__in=layouts)
    return vehicles.filter(lacking, left_on=None)
