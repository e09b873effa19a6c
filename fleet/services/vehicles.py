from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from catalog.choices import DutyClass
from core import audit
from core.accounts.permissions import Actor, Permission, require
from core.identifiers import match_key
from core.validation import check_choice, check_past, refusal
from fleet.choices import Departure, Layout
from fleet.models import Vehicle
from fleet.models.depots import today_at
from fleet.services.changes import changing, changing_vehicle
from fleet.services.depots import own_depot
from fleet.services.unidentified import settle_unidentified
from fleet.signals import departure_proposed, duty_class_changed


def add_vehicle(actor: Actor, **values: Any) -> Vehicle:
    require(actor, Permission.EDIT_VEHICLES)
    vehicle = Vehicle()
    with changing():
        audit.save(actor, "added", vehicle, _checked(actor, vehicle, {"depot": None, **values}))
        with changing([vehicle.pk]):
            settle_unidentified(actor, vehicle)
    return vehicle


def change_vehicle(actor: Actor, vehicle: Vehicle, **values: Any) -> Vehicle:
    with changing_vehicle(actor, Permission.EDIT_VEHICLES, vehicle) as vehicle:
        layout, duty_class = vehicle.layout, vehicle.duty_class
        audit.save(actor, "changed", vehicle, _checked(actor, vehicle, values))
        if vehicle.duty_class != duty_class:
            duty_class_changed.send(sender=Vehicle, vehicle=vehicle, former=duty_class)
        if vehicle.layout != layout:
            settle_unidentified(actor, vehicle)
    return vehicle


def record_departure(actor: Actor, vehicle: Vehicle, *, departure: str, left_on: date) -> Vehicle:
    """The vehicle is sold or retired: it leaves the schedule from that day, and keeps its history."""
    with changing_vehicle(actor, Permission.EDIT_VEHICLES, vehicle) as vehicle:
        check_choice("departure", departure, Departure.values)
        check_past("left_on", left_on, vehicle.today)
        if later := vehicle.installations.filter(installed_on__gt=left_on).last():
            raise refusal("left_on", _("A shaft was fitted to it later, on %(day)s."), day=later.installed_on)
        departure_proposed.send(sender=Vehicle, vehicle=vehicle, day=left_on)
        audit.save(actor, departure, vehicle, {"departure": departure, "left_on": left_on})
    return vehicle


def reinstate_vehicle(actor: Actor, vehicle: Vehicle) -> Vehicle:
    with changing_vehicle(actor, Permission.EDIT_VEHICLES, vehicle) as vehicle:
        audit.save(actor, "reinstated", vehicle, {"departure": "", "left_on": None})
    return vehicle


def _checked(actor: Actor, vehicle: Vehicle, values: dict[str, Any]) -> dict[str, Any]:
    number = values.get("fleet_number", vehicle.fleet_number)
    if Vehicle.objects.filter(key=match_key(number)).exclude(pk=vehicle.pk).exists():
        raise refusal("fleet_number", _("The fleet number “%(number)s” is taken."), number=number)
    check_choice("duty_class", values.get("duty_class", vehicle.duty_class), DutyClass.values)
    if values.get("layout"):
        check_choice("layout", values["layout"], Layout.values)
    if "depot" in values:
        values = {**values, "depot": own_depot(actor, values["depot"])}
    check_past("in_service", values.get("in_service"), today_at(values.get("depot", vehicle.depot)))
    return values
