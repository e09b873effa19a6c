from collections.abc import Collection
from typing import Any

from django.db.models import Exists, OuterRef
from django.dispatch import receiver
from django.utils.translation import gettext_lazy as _

from catalog.signals import products_changed
from core.jobs.services import jobs_swept
from fleet.queries.attention import ALERTS, Alert
from fleet.signals import history_changed
from sizing.models import VehicleDriveline
from sizing.services import outdating, sign_off

ALERTS["driveline-fails"] = Alert(
    _("Driveline fails"),
    lambda: Exists(VehicleDriveline.objects.filter(vehicle=OuterRef("pk"), failing_since__isnull=False)),
)


@receiver(history_changed)
def follow_history(vehicle_ids: Collection[int], **kwargs: Any) -> None:
    sign_off.follow_departures(vehicle_ids)
    outdating.follow_fittings(vehicle_ids)


@receiver(products_changed)
def follow_products(product_ids: Collection[int], **kwargs: Any) -> None:
    outdating.follow_catalogue(product_ids)


@receiver(jobs_swept)
def resume_verifying(**kwargs: Any) -> None:
    outdating.resume()
