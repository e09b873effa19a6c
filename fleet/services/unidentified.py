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
    """Take the unidentified shaft out of the place that a real shaft is about to be saved in."""
    place = {"position": arriving.position, "piece": arriving.piece}
    if unidentified := arriving.vehicle.installations.filter(shaft__serial=None, removed_on=None, **place).first():
        if arriving.installed_on:
            _give_way(actor, "changed", unidentified, arriving.installed_on)
        else:
            _discard(actor, unidentified)


def settle_unidentified(actor: Actor, vehicle: Vehicle) -> None:
    """Make the unidentified shafts agree with the layout and the real shafts, whatever order those came in."""
    installations = list(vehicle.installations.select_related("shaft"))
    for position in Position:
        here = [each for each in installations if (each.position, each.piece) == (position, 1)]
        unidentified = next((each for each in here if each.shaft.serial is None), None)
        starts = [each.installed_on or date.min for each in here if each is not unidentified]
        first_fitting = min(starts, default=None)
        if first_fitting == date.min or position not in positions_of(vehicle.layout):
            if unidentified and first_fitting is None:
                withdrawal_proposed.send(sender=Installation, installation=unidentified)
            if unidentified:
                _discard(actor, unidentified)
        elif unidentified is None:
            unidentified = Installation(shaft=Shaft.objects.create(), vehicle=vehicle, position=position)
            _give_way(actor, "added", unidentified, first_fitting)
        elif unidentified.displaced or (first_fitting and first_fitting < (unidentified.removed_on or date.max)):
            _give_way(actor, "changed", unidentified, first_fitting)


def _give_way(actor: Actor, action: str, unidentified: Installation, day: date | None) -> None:
    """End the installation on the day of a real shaft's fitting. With no such day, it carries on."""
    unidentified.displaced = day is not None
    audit.save(actor, action, unidentified, {"removed_on": day})


def _discard(actor: Actor, unidentified: Installation) -> None:
    audit.record(actor, "deleted", unidentified)
    unidentified.delete()
    with suppress(ProtectedError):  # A work order still names it.
        unidentified.shaft.delete()
