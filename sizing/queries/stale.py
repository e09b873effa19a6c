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
    """The drivelines that have one of the products. A fitted shaft counts even if it could not be verified."""
    users = ProductUse.objects.filter(product__in=product_ids).values("verification")
    fitted = Installation.objects.filter(removed_on=None, shaft__product__in=product_ids).values("vehicle")
    return VehicleDriveline.objects.filter(Q(verification__in=users) | Q(vehicle__in=fitted))


def conversions_with(product_ids: Collection[int]) -> QuerySet[Conversion]:
    """The conversions that have one of the products, and the drafts that could not be verified.

    Such a draft has no record of its products, so any correction may concern it.
    """
    users = ProductUse.objects.filter(product__in=product_ids).values("verification")
    concerned = Q(latest__in=users) | Q(status__in=EDITABLE, before__in=users)
    return Conversion.objects.filter(KEPT_CURRENT, concerned | Q(problem__gt="") if product_ids else concerned)
