"""What has to be verified again. These are for background work, and cover every depot."""

from collections.abc import Collection

from django.db.models import Q, QuerySet

from fleet.models import Installation
from sizing.choices import EDITABLE, OPEN, ConversionStatus
from sizing.models import Conversion, ProductUse, VehicleDriveline

# Once a conversion of one of the fleet's vehicles is carried out, that vehicle's driveline is kept current instead.
KEPT_CURRENT = Q(status__in=OPEN) | Q(status=ConversionStatus.CARRIED_OUT, vehicle=None)


def stale_drivelines() -> QuerySet[VehicleDriveline]:
    return VehicleDriveline.objects.filter(verification__staleness__gt="")


def stale_conversions() -> QuerySet[Conversion]:
    return Conversion.objects.filter(KEPT_CURRENT, latest__staleness__gt="")


def drivelines_with(product_ids: Collection[int]) -> QuerySet[VehicleDriveline]:
    """A fitted shaft counts even where its product could not be verified."""
    users = ProductUse.objects.filter(product__in=product_ids).values("verification")
    hosts = Installation.objects.filter(removed_on=None, shaft__product__in=product_ids).values("vehicle")
    return VehicleDriveline.objects.filter(Q(verification__in=users) | Q(vehicle__in=hosts))


def conversions_with(product_ids: Collection[int]) -> QuerySet[Conversion]:
    """A draft that could not be verified has no record of its products, so any correction may mend it."""
    users = ProductUse.objects.filter(product__in=product_ids).values("verification")
    concerned = Q(latest__in=users) | Q(status__in=EDITABLE, before__in=users)
    return Conversion.objects.filter(KEPT_CURRENT, concerned | Q(problem__gt="") if product_ids else concerned)
