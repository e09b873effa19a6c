from collections.abc import Collection
from functools import cache

from django.db.models import Q

from catalog.models import Product
from catalog.queries import IntervalTable
from catalog.rules.intervals import Interval
from fleet.models import Installation, Shaft
from maintenance.models import IntervalOverride


class IntervalBook:
    """The most specific interval applies: shaft, vehicle, duty class, the shaft's maker, the table."""

    def __init__(self, vehicle_ids: Collection[int], shaft_ids: Collection[int]) -> None:
        self._table, self._of_table = IntervalTable(), cache(self._look_up)
        self._products = Product.objects.filter(
            pk__in=Shaft.objects.filter(pk__in=shaft_ids).values("product")
        ).in_bulk()
        relevant = Q(shaft__in=shaft_ids) | Q(vehicle__in=vehicle_ids) | ~Q(duty_class="")
        self._overrides = {
            (override.kind, override.shaft_id, override.vehicle_id, override.duty_class): override.interval
            for override in IntervalOverride.objects.filter(relevant)
        }

    def of(self, installation: Installation, kind: str) -> Interval:
        shaft, vehicle = installation.shaft, installation.vehicle
        return self.find(kind, shaft.pk, vehicle.pk, vehicle.duty_class, shaft.product_id)

    def find(self, kind: str, shaft_id: int, vehicle_id: int, duty_class: str, product_id: int | None) -> Interval:
        return (
            self._overrides.get((kind, shaft_id, None, ""))
            or self._overrides.get((kind, None, vehicle_id, ""))
            or self._overrides.get((kind, None, None, duty_class))
            or self._of_table(duty_class, kind, product_id)
        )

    def _look_up(self, duty_class: str, kind: str, product_id: int | None) -> Interval:
        return self._table.interval(duty_class, kind, self._products[product_id] if product_id else None)
