from collections import defaultdict
from collections.abc import Collection
from datetime import date
from functools import cache
from itertools import product

from django.db.models import Q, QuerySet

from catalog.choices import ServiceKind
from catalog.models import Product
from catalog.queries import IntervalTable
from catalog.rules.intervals import Interval
from core.accounts.permissions import Actor
from fleet import queries as fleet
from fleet.models import Installation, Shaft
from maintenance.models import IntervalOverride
from maintenance.models.schedule import FormerRule

Key = tuple[str, int | None, int | None, str]
"""A task, and the shaft, vehicle or duty class that a rule is for."""


def former_rules(actor: Actor) -> QuerySet[FormerRule]:
    ours = ~Q(duty_class="") | Q(vehicle__in=fleet.vehicles(actor)) | Q(shaft__in=fleet.shafts(actor))
    return FormerRule.objects.filter(ours).select_related("vehicle__depot", "shaft")


class IntervalBook:
    """Finds a task's interval. The most specific applies: shaft, vehicle, duty class, the shaft's maker, the table."""

    def __init__(self, vehicle_ids: Collection[int], shaft_ids: Collection[int], since: date = date.max) -> None:
        """It can answer for any day from `since`. By default that is only the present."""
        self._table, self._of_table = IntervalTable(), cache(self._look_up)
        self._products = Product.objects.filter(
            pk__in=Shaft.objects.filter(pk__in=shaft_ids).values("product")
        ).in_bulk()
        relevant = Q(shaft__in=shaft_ids) | Q(vehicle__in=vehicle_ids) | ~Q(duty_class="")
        self._overrides = {_key(override): override.interval for override in IntervalOverride.objects.filter(relevant)}
        self._former: dict[Key, list[FormerRule]] = defaultdict(list)
        if since < date.max:
            for rule in FormerRule.objects.filter(relevant, until__gt=since).order_by("until"):
                self._former[_key(rule)].append(rule)

    def of(self, installation: Installation, kind: str, day: date = date.max) -> Interval:
        shaft, vehicle = installation.shaft, installation.vehicle
        return self.find(kind, shaft.pk, vehicle.pk, vehicle.duty_class, shaft.product_id, day)

    def find(
        self, kind: str, shaft_id: int, vehicle_id: int, duty_class: str, product_id: int | None, day: date = date.max
    ) -> Interval:
        """The interval that applied on that day. `duty_class` is the vehicle's present one."""
        if former := self._former_on(("", None, vehicle_id, ""), day):
            duty_class = former.former_class
        return (
            self._override((kind, shaft_id, None, ""), day)
            or self._override((kind, None, vehicle_id, ""), day)
            or self._override((kind, None, None, duty_class), day)
            or self._of_table(duty_class, kind, product_id)
        )

    def changes_for(self, installation: Installation) -> list[date]:
        """The days on which its intervals may have changed, oldest first."""
        shaft_id, vehicle = installation.shaft_id, installation.vehicle
        rules = [*self._former.get(("", None, vehicle.pk, ""), [])]
        subjects: list[tuple[int | None, int | None, str]] = [(shaft_id, None, ""), (None, vehicle.pk, "")]
        subjects += [(None, None, each) for each in {vehicle.duty_class, *(rule.former_class for rule in rules)}]
        for kind, subject in product(ServiceKind.values, subjects):
            rules += self._former.get((kind, *subject), [])
        return sorted({rule.until for rule in rules})

    def _override(self, key: Key, day: date) -> Interval | None:
        rule = self._former_on(key, day)
        return rule.interval if rule else self._overrides.get(key)

    def _former_on(self, key: Key, day: date) -> FormerRule | None:
        return next((rule for rule in self._former.get(key, []) if day < rule.until), None)

    def _look_up(self, duty_class: str, kind: str, product_id: int | None) -> Interval:
        return self._table.interval(duty_class, kind, self._products[product_id] if product_id else None)


def _key(rule: IntervalOverride | FormerRule) -> Key:
    return rule.kind, rule.shaft_id, rule.vehicle_id, rule.duty_class
