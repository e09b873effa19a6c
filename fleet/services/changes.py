"""The frame around every change to a vehicle's history: lock, change, announce. maintenance/derive.py answers."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from django.core.exceptions import PermissionDenied
from django.db import connection, transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from core.accounts.permissions import Actor, Permission, require
from core.database.bulk import batches
from core.jobs.progress import Progress, tracked, unwatched
from fleet import queries
from fleet.models import Installation, Shaft, Vehicle
from fleet.signals import history_changed, unfitted_shaft_changed

_changed: ContextVar[set[int] | None] = ContextVar("changed_vehicles", default=None)


@contextmanager
def changing(vehicle_ids: Iterable[int] = (), deriving: Progress = unwatched) -> Iterator[None]:
    """One transaction that changes these vehicles. Nested uses are announced once, by the outermost."""
    with transaction.atomic(), _announcing(lock_vehicles(vehicle_ids), deriving):
        yield


@contextmanager
def changing_many(actor: Actor, deriving: Progress = unwatched) -> Iterator[None]:
    """Lock all the actor's vehicles, for work that learns only as it goes which it changes. That rules out deadlock."""
    with changing(deriving=deriving):
        lock_vehicles(queries.vehicles(actor).values_list("pk", flat=True))
        yield


@contextmanager
def changing_vehicle(actor: Actor, permission: Permission, vehicle: Vehicle) -> Iterator[Vehicle]:
    """Lock the vehicle, and yield it freshly read."""
    require(actor, permission)
    with changing([vehicle.pk]):
        yield visible_vehicle(actor, vehicle)


@contextmanager
def changing_shaft(actor: Actor, permission: Permission, shaft: Shaft, *others: Vehicle) -> Iterator[Shaft]:
    """Lock the shaft, every vehicle that it has been on and the `others`, and yield the shaft freshly read."""
    require(actor, permission)
    its_vehicles = Installation.objects.filter(shaft=shaft).values_list("vehicle", flat=True)
    with transaction.atomic():
        affected = _lock(lambda: {*its_vehicles.all(), *(vehicle.pk for vehicle in others)}, shaft)
        with _announcing(affected):
            for vehicle in others:
                visible_vehicle(actor, vehicle)
            current = queries.shafts(actor).filter(pk=shaft.pk).first()
            if not current:
                raise PermissionDenied(_("This shaft is not at one of your depots."))
            yield current
        if not affected:
            unfitted_shaft_changed.send(sender=Shaft, shaft=current)


@transaction.atomic
def derive_again(vehicle_ids: Iterable[int]) -> None:
    """Have all that follows from these vehicles' history worked out again, though that history is unchanged."""
    _announce(lock_vehicles(vehicle_ids))


def visible_vehicle(actor: Actor, vehicle: Vehicle) -> Vehicle:
    current = queries.vehicles(actor).filter(pk=vehicle.pk).first()
    if not current:
        raise PermissionDenied(_("This vehicle is not at one of your depots."))
    return current


def lock_vehicles(vehicle_ids: Iterable[int]) -> set[int]:
    """Lock these vehicles and those that carry their former shafts. Returns all their ids.

    A query is asked again once the locks are held, since its answer may have changed during the wait.
    """
    if isinstance(vehicle_ids, QuerySet):
        return _lock(lambda: set(vehicle_ids.all()))
    given = set(vehicle_ids)
    return _lock(lambda: given)


@contextmanager
def _announcing(affected: set[int], deriving: Progress = unwatched) -> Iterator[None]:
    if _changed.get() is None:
        token = _changed.set(affected)
        try:
            yield
        finally:
            _changed.reset(token)
    else:
        yield
    _announce(affected, deriving)


def _announce(affected: set[int], deriving: Progress = unwatched) -> None:
    """Send `history_changed`, or leave that to the change that this one is part of."""
    outer_change = _changed.get()
    if outer_change is not None:
        outer_change |= affected
        return
    for ids in tracked(list(batches(sorted(affected))), deriving):
        history_changed.send(sender=Vehicle, vehicle_ids=ids, logs={})


def _lock(find_vehicles: Callable[[], set[int]], shaft: Shaft | None = None) -> set[int]:
    """Take all locks in one go and in one order, vehicles by id and then the shaft, which rules out deadlock."""
    if not connection.features.has_select_for_update:  # SQLite needs none: its transactions take turns.
        return _affected_by(find_vehicles())

    def survey() -> tuple[set[int], set[int]]:
        """The vehicles that the change affects, and those that it must lock."""
        vehicles = find_vehicles()
        affected = _affected_by(vehicles)
        if _changed.get():
            return affected, affected
        # A step inside this change may turn to any shaft of these vehicles, and could not lock in order by then.
        return affected, affected | _affected_by(_sharing_a_shaft(vehicles))

    affected, wanted = survey()
    while wanted or shaft:
        with transaction.atomic():
            for ids in batches(sorted(wanted)):
                list(Vehicle.objects.select_for_update(no_key=True).filter(pk__in=ids).order_by("pk").values_list("pk"))
            if shaft:
                list(Shaft.objects.select_for_update(no_key=True).filter(pk=shaft.pk).values_list("pk"))
            affected, needed = survey()
            if needed <= wanted:
                break
            # A shaft has moved during the wait. Going back to the savepoint lets go of the locks.
            wanted |= needed
            transaction.set_rollback(True)
    return affected


def _affected_by(vehicle_ids: set[int]) -> set[int]:
    """These vehicles, and those that carry one of their former shafts."""
    return vehicle_ids | _sharing_a_shaft(vehicle_ids, removed_on=None)


def _sharing_a_shaft(vehicle_ids: set[int], **where: None) -> set[int]:
    """The vehicles that have had a shaft that one of these has had."""
    found: set[int] = set()
    for ids in batches(sorted(vehicle_ids)):
        installations = Installation.objects.filter(shaft__installations__vehicle__in=ids, **where)
        found.update(installations.order_by().values_list("vehicle", flat=True))
    return found
