"""Reads, each limited to the depots that the actor may see."""

from fleet.queries.records import (
    depot_by_name,
    depots,
    feed_offsets,
    installations,
    is_fitted,
    listed,
    meter_replacements,
    operators,
    readings,
    shaft_by_serial,
    shafts,
    stored,
    vehicle_by_number,
    vehicles,
)
from fleet.queries.scope import depot_ids, in_scope, local_today

__all__ = [
    "depot_by_name",
    "depot_ids",
    "depots",
    "feed_offsets",
    "in_scope",
    "installations",
    "is_fitted",
    "listed",
    "local_today",
    "meter_replacements",
    "operators",
    "readings",
    "shaft_by_serial",
    "shafts",
    "stored",
    "vehicle_by_number",
    "vehicles",
]
