"""How oversight hears of the fleet's changes, and what it adds to the fleet's own list."""

from collections.abc import Collection
from typing import Any

from django.db.models import Exists, OuterRef
from django.dispatch import receiver
from django.utils.translation import gettext_lazy as _

from fleet.models import Vehicle
from fleet.queries.alerts import ALERTS, Alert
from fleet.signals import duty_class_changed, history_changed
from maintenance.models import Hold
from maintenance.services import trend
from maintenance.services.former_rules import keep_former_rule

ALERTS["out-of-service"] = Alert(_("Out of service"), lambda: Exists(Hold.objects.filter(vehicle=OuterRef("pk"))))


@receiver(history_changed)
def outdate_trend(vehicle_ids: Collection[int], **kwargs: Any) -> None:
    trend.mark_stale(vehicle_ids)


@receiver(duty_class_changed)
def keep_former_class(vehicle: Vehicle, former: str, **kwargs: Any) -> None:
    keep_former_rule({"vehicle": vehicle, "kind": ""}, {"former_class": former}, {"former_class": vehicle.duty_class})
