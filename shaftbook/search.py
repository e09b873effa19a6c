"""One box finds a fleet number, plate, VIN, shaft serial, work order or conversion."""

from dataclasses import dataclass

from django.db.models import Case, Q, QuerySet, Value, When
from django.db.models.functions import Replace

from core.permissions import Actor
from core.text import match_key
from fleet import queries as fleet
from fleet.models import Shaft, Vehicle
from maintenance import queries as maintenance
from maintenance.models import WorkOrder
from sizing import queries as sizing
from sizing.models import Conversion

MOST_OF_A_KIND = 25


@dataclass(frozen=True)
class Found:
    vehicles: list[Vehicle]
    shafts: list[Shaft]
    orders: list[WorkOrder]
    conversions: list[Conversion]

    @property
    def records(self) -> list[Vehicle | Shaft | WorkOrder | Conversion]:
        return [*self.vehicles, *self.shafts, *self.orders, *self.conversions]


def search(actor: Actor, text: str) -> Found:
    key = match_key(text.replace("\0", ""))
    if not key:
        return Found([], [], [], [])
    # People type a plate with or without its spaces and dashes.
    plate = Replace(Replace("registration", Value(" ")), Value("-"))
    bare = key.replace(" ", "").replace("-", "") or key
    matches = Q(key__contains=key) | Q(plate__icontains=bare) | Q(vin__icontains=key)
    exact_first = Case(When(key=key, then=0), default=1)
    vehicles: QuerySet[Vehicle] = fleet.vehicles(actor).alias(plate=plate).filter(matches)
    return Found(
        list(vehicles.order_by(exact_first, "key")[:MOST_OF_A_KIND]),
        list(fleet.shafts(actor).filter(key__contains=key).order_by(exact_first, "key")[:MOST_OF_A_KIND]),
        list(maintenance.orders(actor).filter(pk=WorkOrder.id_of(key) or 0)),
        list(sizing.conversions(actor).filter(pk=Conversion.id_of(key) or 0)),
    )
