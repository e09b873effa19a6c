"""Messages from telematics become readings. Senders that no vehicle answers to are listed, for someone to match."""

from dataclasses import dataclass
from typing import IO

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from core import audit
from core.permissions import Actor, Permission, require
from core.tables.limits import rereadable
from core.validation import refusal
from fleet import queries
from fleet.choices import ReadingSource
from fleet.models import Sender, Vehicle
from fleet.queries.index import VehicleIndex, answering_to
from fleet.queries.senders import senders
from fleet.rules.feeds import Origin
from fleet.services.changes import changing, visible_vehicle
from fleet.services.intake import Intake, Tally
from fleet.services.reception import Reception, feed_name, notes_on
from fleet.telematics import read_messages

_PROBLEMS_TOLD = 100


@dataclass(frozen=True)
class Receipt:
    tally: Tally
    unknown_vehicles: list[str]
    problems: list[str]
    held: list[str]
    notes: list[str]


def receive(actor: Actor, content: bytes | IO[bytes]) -> Receipt:
    """A pushed batch. Nobody is there to mend a bad message, so it is reported and the others are taken."""
    intake, problems = Intake(actor, ReadingSource.FEED), []
    messages = read_messages(rereadable(content))
    names = {name for message in messages for name in (message.vin, message.device, message.name) if name}
    with changing():
        reception = Reception(actor, intake, VehicleIndex(answering_to(queries.vehicles(actor), names)), only=messages)
        for message in messages:
            try:
                reception.take(message)
            except ValidationError as error:
                problems.append(f"{message.identifier}: {' '.join(error.messages)}")
        intake.store()
        unknown = reception.list_unknown()
    held = reception.held()[:_PROBLEMS_TOLD]
    return Receipt(intake.tally, unknown, problems[:_PROBLEMS_TOLD], list(map(str, held)), notes_on(held))


def match_sender(actor: Actor, sender: Sender, *, vehicle: Vehicle | None, is_ignored: bool = False) -> Sender:
    """Its messages count for `vehicle` from now on, beginning with the last that was heard. None withdraws a match."""
    require(actor, Permission.EDIT_VEHICLES)
    if vehicle and is_ignored:
        raise refusal("is_ignored", _("Either name the vehicle or ignore it."))
    with changing():
        sender = senders(actor).select_for_update(of=["self"]).get(pk=sender.pk)
        values: dict[str, object] = {"vehicle": vehicle, "is_ignored": is_ignored}
        if sender.vehicle and sender.vehicle != vehicle:  # What was last heard is that vehicle's, and stays with it.
            values |= {"depot": sender.vehicle.depot, "odometer_km": None, "hours": None}
        if vehicle:
            visible_vehicle(actor, vehicle)
        if audit.save(actor, "matched", sender, values) and vehicle:
            intake, origin = Intake(actor, ReadingSource.FEED), Origin(ReadingSource.FEED, feed_name(sender))
            intake.add(vehicle, min(sender.read_on, vehicle.today), sender.odometer_km, sender.hours, origin=origin)
            intake.store()
    return sender
