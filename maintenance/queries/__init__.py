"""Reads, each limited to the depots that the actor may see."""

from maintenance.queries.due import due_states, due_states_on, with_status
from maintenance.queries.findings import (
    balance_checks,
    defects,
    events,
    holds,
    inspections,
    open_defects,
    photos,
    repairs,
)
from maintenance.queries.records import expenses, open_orders_within, orders, overrides, services, services_of_shaft

__all__ = [
    "balance_checks",
    "defects",
    "due_states",
    "due_states_on",
    "events",
    "expenses",
    "holds",
    "inspections",
    "open_defects",
    "open_orders_within",
    "orders",
    "overrides",
    "photos",
    "repairs",
    "services",
    "services_of_shaft",
    "with_status",
]
