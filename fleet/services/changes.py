"""The frame around every change to a vehicle's history: lock, change, derive, announce."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils.translation import gettext as _

from core.batches import batches
from core.permissions import Actor, Permission, require
from core.progress import Progress, tracked, unwatched
from fleet import queries
from fleet.models import Installation, Shaft, Vehicle
from fleet.services.meters import refresh_meters
from fleet.signals import history_changed

_changed: ContextVar[set[int] | None] = ContextVar("changed_vehicles", default=None)


@contextmanager
def changing(vehicle_ids: Iterable[int] = (), deriving: Progress = unwatched) -> Iterator[None]:
    """One transaction that changes these vehicles. Nested uses are announced once, by the outermost."""
    changed = _changed.get()
    with transaction.atomic():
        affected = lock_vehicles(vehicle_ids)
        if changed is not None:
            yield
            changed |= affected
            return
        token = _changed.set(affected)
        try:
            yield
        finally:
            _changed.reset(token)
        for ids in tracked(list(batches(sorted(affected))), deriving):
            refresh_meters(ids)
            history_changed.send(sender=Vehicle, vehicle_ids=ids)


@contextmanager
def changing_many(actor: Actor, deriving: Progress = unwatched) -> Iterator[None]:
    """For work that learns only as it goes which vehicles it changes. Locking all first rules out deadlock."""
    with changing(deriving=deriving):
        lock_vehicles(queries.vehicles(actor).values_list("pk", flat=True))
        yield


@contextmanager
def changing_vehicle(actor: Actor, permission: Permission, vehicle: Vehicle) -> Iterator[Vehicle]:
    """Yields the vehicle as it is now that it is locked."""
    require(actor, permission)
    with changing([vehicle.pk]):
        yield visible_vehicle(actor, vehicle)


@contextmanager
def changing_shaft(actor: Actor, permission: Permission, shaft: Shaft, *others: Vehicle) -> Iterator[Shaft]:
    """Yields the shaft as it is now that it is locked, with every vehicle that it has been on and the `others`."""
    require(actor, permission)
    hosts = Installation.objects.filter(shaft=shaft).values_list("vehicle", flat=True)
    with changing([*hosts, *(vehicle.pk for vehicle in others)]):
        list(Shaft.objects.select_for_update(no_key=True).filter(pk=shaft.pk).values_list("pk"))
        for vehicle in others:
            visible_vehicle(actor, vehicle)
        if not (current := queries.shafts(actor).filter(pk=shaft.pk).first()):
            raise PermissionDenied(_("This shaft is not at one of your depots."))
        yield current


def visible_vehicle(actor: Actor, vehicle: Vehicle) -> Vehicle:
    if not (current := queries.vehicles(actor).filter(pk=vehicle.pk).first()):
        raise PermissionDenied(_("This vehicle is not at one of your depots."))
    return current


def lock_vehicles(vehicle_ids: Iterable[int]) -> set[int]:
    """Lock these vehicles and those that carry their former shafts, in one order. Returns all their ids.

    SQLite has no row locks and needs none: its transactions take turns.
    """
    affected = set(vehicle_ids)
    for ids in batches(sorted(affected)):
        heirs = Installation.objects.filter(removed_on=None, shaft__installations__vehicle__in=ids)
        affected.update(heirs.order_by().values_list("vehicle", flat=True))
    for ids in batches(sorted(affected)):
        list(Vehicle.objects.select_for_update(no_key=True).filter(pk__in=ids).order_by("pk").values_list("pk"))
    return affected
