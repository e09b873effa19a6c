"""The due list as data: what `shaftbook due` prints as CSV and JSON."""

from datetime import date
from typing import Any

from maintenance.models import DueState

DUE_FIELDS = (
    *("vehicle", "serial", "kind", "status", "due_date", "due_km", "due_hours"),
    *("km_forecast_date", "plan_date", "governed_by", "position", "piece"),
)


def due_row(state: DueState, day: date) -> dict[str, Any]:
    """Meter values are on the lifetime meters of the vehicle that carries the shaft."""
    own = {
        "vehicle": state.vehicle.fleet_number,
        "serial": state.shaft.serial,
        "status": state.status_on(day).value,
        "governed_by": state.governed_by or None,
        "position": state.installation.position,
        "piece": state.installation.piece,
    }
    return {name: own[name] if name in own else getattr(state, name) for name in DUE_FIELDS}
