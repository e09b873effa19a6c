"""What the apps above know to be wrong with a vehicle. They enter it here, and the vehicle list shows it."""

from collections.abc import Callable
from dataclasses import dataclass

from django.db.models import Exists, QuerySet
from django_stubs_ext import StrOrPromise

from fleet.models import Vehicle


@dataclass(frozen=True)
class Alert:
    label: StrOrPromise
    condition: Callable[[], Exists]


ALERTS: dict[str, Alert] = {}
"""By the value that asks the list's `attention` filter for it."""


def with_alerts(vehicles: QuerySet[Vehicle]) -> QuerySet[Vehicle]:
    return vehicles.annotate(**{_attribute(code): alert.condition() for code, alert in ALERTS.items()})


def alerts_of(vehicle: Vehicle) -> list[Alert]:
    """Of a vehicle that came through `with_alerts`."""
    return [alert for code, alert in ALERTS.items() if getattr(vehicle, _attribute(code), False)]


def _attribute(code: str) -> str:
    return f"is_{code.replace('-', '_')}"
