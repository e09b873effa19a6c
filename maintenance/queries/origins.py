"""The vehicle that a record of a shaft goes back to, also where the record was made in store or at a shop."""

from django.db.models import Expression, IntegerField, OuterRef, Q, Subquery
from django.db.models.functions import Coalesce

from fleet.models import Installation
from maintenance.choices import Severity
from maintenance.models import Defect


def last_vehicle(shaft: str = "shaft", day: str = "date") -> Expression:
    """The one that carried the shaft on the record's day, or had last done so. The arguments are lookups.

    What is done off a vehicle on the day of a fitting follows from the time before that fitting.
    """
    stays = Installation.objects.filter(shaft=OuterRef(shaft))
    earlier = stays.filter(Q(installed_on=None) | Q(installed_on__lt=OuterRef(day))).reverse()
    that_day = stays.filter(installed_on=OuterRef(day))
    return Coalesce(*(Subquery(each.values("vehicle")[:1]) for each in (earlier, that_day)))


def inspected_vehicle() -> Expression:
    return Coalesce("vehicle", last_vehicle(), output_field=IntegerField())


def damaged_vehicle() -> Expression:
    """Of a repair: the vehicle on which its damage was found, wherever the shaft has gone since."""
    then_open = Defect.objects.filter(
        Q(closed_on=None) | Q(closed_on__gte=OuterRef("date")),
        inspection__shaft=OuterRef("shaft"),
        inspection__date__lte=OuterRef("date"),
        inspection__vehicle__isnull=False,
        inspection__voided_at=None,
    ).exclude(severity=Severity.LESSER)
    found_on = then_open.order_by("inspection__date", "pk").values("inspection__vehicle")[:1]
    return Coalesce(Subquery(found_on), last_vehicle(), output_field=IntegerField())
