from datetime import date

from core import audit
from core.accounts.permissions import Actor, Permission
from core.validation import check_choice, check_past
from fleet.models import Vehicle
from fleet.services.changes import changing_vehicle
from fleet.services.corrections import require_corrector
from maintenance.choices import Incident
from maintenance.models import VehicleEvent
from maintenance.schedule.services.records import check_in_fleet, mark_void


def report_event(actor: Actor, vehicle: Vehicle, *, kind: str, date: date, notes: str = "") -> VehicleEvent:
    """Record the event. The same report again is no new event, unless a service has been entered since."""
    with changing_vehicle(actor, Permission.REPORT_EVENTS, vehicle) as vehicle:
        check_choice("kind", kind, Incident.values)
        check_past("date", date, vehicle.today)
        check_in_fleet(vehicle, date)
        same = vehicle.events.filter(kind=kind, date=date, notes=notes, voided_at=None).first()
        if same and not vehicle.services.filter(entered_at__gte=same.entered_at).exists():
            return same
        event = VehicleEvent(vehicle=vehicle, signed_by=actor.username)
        audit.save(actor, "reported", event, {"kind": kind, "date": date, "notes": notes})
    return event


def void_event(actor: Actor, event: VehicleEvent, *, reason: str) -> None:
    require_corrector(actor, event)
    with changing_vehicle(actor, Permission.REPORT_EVENTS, event.vehicle):
        mark_void(actor, event, reason)
