"""What a person should look at."""

from django.conf import settings
from django.db.models import OuterRef, QuerySet, Subquery

from core.accounts.permissions import Actor
from fleet.choices import Meter, ReadingVerdict
from fleet.models import Reading, Vehicle
from fleet.models.readings import HELD, counted
from fleet.queries.records import readings
from fleet.queries.scope import local_today


def held_readings(actor: Actor) -> QuerySet[Reading]:
    return readings(actor).filter(HELD)


def with_neighbours(held: QuerySet[Reading]) -> QuerySet[Reading]:
    """Adds the believed values on either side: `km_before`, `km_after`, `hours_before` and `hours_after`."""
    for meter in Meter:
        believed = Reading.objects.filter(vehicle=OuterRef("vehicle"), **{f"{meter}_verdict": ReadingVerdict.BELIEVED})
        believed = believed.annotate(value=counted(meter))
        before = believed.filter(date__lte=OuterRef("date")).order_by("-date", "-value")
        after = believed.filter(date__gt=OuterRef("date")).order_by("date", "value")
        sides = {f"{meter}_before": before, f"{meter}_after": after}
        held = held.annotate(**{name: Subquery(side.values("value")[:1]) for name, side in sides.items()})
    return held


def silent(vehicles: QuerySet[Vehicle]) -> QuerySet[Vehicle]:
    return vehicles.filter(left_on=None, read_on__lte=local_today("depot", -settings.SHAFTBOOK_SILENT_DAYS))


def never_read(vehicles: QuerySet[Vehicle]) -> QuerySet[Vehicle]:
    return vehicles.filter(left_on=None, read_on=None)


def lacking_a_shaft(vehicles: QuerySet[Vehicle]) -> QuerySet[Vehicle]:
    return vehicles.filter(left_on=None, lacks_a_shaft=True)
