"""The figures of the overview. Each is the count of a list, reached by the same filter."""

from dataclasses import dataclass

from core.permissions import Actor
from fleet import queries as fleet
from fleet.queries import attention
from maintenance.models.orders import OPEN_STATUSES
from maintenance.queries.due import count_by_status, due_states
from maintenance.queries.findings import open_defects, out_of_service
from maintenance.queries.records import orders


@dataclass(frozen=True)
class Overview:
    vehicles: int
    overdue: int
    due: int
    unknown: int
    ok: int
    out_of_service: int
    open_defects: int
    open_orders: int
    held_readings: int
    silent: int
    never_read: int
    lacking_a_shaft: int
    unidentified: int


def overview(actor: Actor) -> Overview:
    vehicles = fleet.vehicles(actor).filter(left_on=None)
    return Overview(
        vehicles=vehicles.count(),
        **count_by_status(due_states(actor)),
        out_of_service=out_of_service(actor).count(),
        open_defects=open_defects(actor).count(),
        open_orders=orders(actor).filter(status__in=OPEN_STATUSES).count(),
        held_readings=attention.held_readings(actor).count(),
        silent=attention.silent(vehicles).count(),
        never_read=attention.never_read(vehicles).count(),
        lacking_a_shaft=attention.lacking_a_shaft(vehicles).count(),
        unidentified=fleet.shafts(actor).filter(fleet.is_fitted(vehicle__left_on=None), serial=None).count(),
    )
