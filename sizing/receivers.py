from collections.abc import Collection
from typing import Any

from django.dispatch import receiver

from catalog.signals import products_changed
from fleet.signals import history_changed
from sizing.services import sign_off, staleness


@receiver(history_changed)
def follow_history(vehicle_ids: Collection[int], **kwargs: Any) -> None:
    sign_off.follow_departures(vehicle_ids)
    staleness.follow_fittings(vehicle_ids)


@receiver(products_changed)
def follow_products(product_ids: Collection[int], **kwargs: Any) -> None:
    staleness.follow_catalogue(product_ids)
