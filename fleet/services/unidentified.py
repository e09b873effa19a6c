"""Unidentified shafts, which hold each position of a layout until a real shaft is recorded there.

Work on one is recorded against its place on the vehicle, so none of this moves or loses history.
"""

from contextlib import suppress
from datetime import date

from django.db.models import ProtectedError

from core import audit
from core.accounts.permissions import Actor
from fleet.choices import Position
from fleet.models import Installation, Shaft, Vehicle
from fleet.rules.layouts import positions_of
from fleet.signals import withdrawal_proposed


def make_room(actor: Actor, arriving: Installation) -> None:
    """Take the stand-in out of the place that a real shaft is about to be saved in."""
    place = {"position": arriving.position, "piece": arriving.piece}
    if stand_in := arriving.vehicle.installations.filter(shaft__serial=None, removed_on=None, **place).first():
        if arriving.installed_on:
            _give_way(actor, "changed", stand_in, arriving.installed_on)
        else:
            _discard(actor, stand_in)


def settle_unidentified(actor: Actor, vehicle: Vehicle) -> None:
    """Make the stand-ins agree with the layout and the real shafts, whatever order those came in."""
    installations = list(vehicle.installations.select_related("shaft"))
    for position in Position:
        here = [each for each in installations if (each.position, each.piece) == (position, 1)]
        stand_in = next((each for each in here if each.shaft.serial is None), None)
        starts = [each.installed_on or date.min for each in here if each is not stand_in]
        first_fitting = min(starts, default=None)
        if first_fitting == date.min or position not in positions_of(vehicle.layout):
            if stand_in and first_fitting is None:
                withdrawal_proposed.send(sender=Installation, installation=stand_in)
            if stand_in:
                _discard(actor, stand_in)
        elif stand_in is None:
            stand_in = Installation(shaft=Shaft.objects.create(), vehicle=vehicle, position=position)
            _give_way(actor, "added", stand_in, first_fitting)
        elif stand_in.displaced or (first_fitting and first_fitting < (stand_in.removed_on or date.max)):
            _give_way(actor, "changed", stand_in, first_fitting)


def _give_way(actor: Actor, action: str, stand_in: Installation, day: date | None) -> None:
    stand_in.displaced = day is not None
    audit.save(actor, action, stand_in, {"removed_on": day})


def _discard(actor: Actor, stand_in: Installation) -> None:
    audit.record(actor, "deleted", stand_in)
    stand_in.delete()
    with suppress(ProtectedError):  # A work order still names it.
        stand_in.shaft.delete()
