"""Reads, each limited to the depots that the actor may see."""

from maintenance.queries.due import due_states, due_states_on, with_status
from maintenance.queries.records import open_orders_within, orders, overrides, services, services_of_shaft

__all__ = [
    "due_states",
    "due_states_on",
    "open_orders_within",
    "orders",
    "overrides",
    "services",
    "services_of_shaft",
    "with_status",
]
