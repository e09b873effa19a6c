"""The timings that make two changes wait for each other, or let one miss what the other did."""

from contextlib import suppress
from functools import partial
from threading import Barrier, BrokenBarrierError, Event

import pytest
from django.db import OperationalError, connection, transaction

from fleet.services import changes, installations
from fleet.services.shafts import change_shaft
from maintenance.models import DueState
from tests.factories import SYSTEM, TODAY, day, fit, make_shaft, make_vehicle
from tests.maintenance.test_at_the_same_moment import together

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def swaps(truck, monkeypatch):
    """Two trucks get new shafts. The old ones both came from a third, whose lock each swap needs halfway."""
    trucks, donor = (truck, make_vehicle("T2")), make_vehicle("Donor")
    for piece, vehicle in enumerate(trucks, start=1):
        old = fit(donor, "2024-01-10", piece=piece, removed_on=day("2024-02-01"))
        fit(vehicle, "2024-03-01", shaft=old)
    both_have_begun, remove_shaft = Barrier(2), installations.remove_shaft

    def wait_first(*args, **values):
        with suppress(BrokenBarrierError):
            both_have_begun.wait(timeout=1)
        return remove_shaft(*args, **values)

    monkeypatch.setattr(installations, "remove_shaft", wait_first)
    return [partial(fit, each, str(TODAY), None, shaft=make_shaft(f"New-{each}"), swap=True) for each in trucks]


def test_two_swaps_do_not_deadlock(swaps):
    assert together(*swaps) == [None, None]


def test_control_they_do_if_each_locks_at_first_only_what_it_changes(swaps, monkeypatch):
    sharing = changes._sharing_a_shaft
    monkeypatch.setattr(changes, "_sharing_a_shaft", lambda ids, **where: sharing(ids, **where) if where else set())
    errors = together(*swaps)
    # SQLite's transactions take turns anyway.
    assert any(isinstance(error, OperationalError) for error in errors) == (connection.vendor == "postgresql")


def test_a_change_that_waited_for_a_shaft_reaches_the_vehicle_that_it_went_to_meanwhile(truck):
    shaft, is_fitted = make_shaft("S"), Event()

    def fit_slowly():
        with transaction.atomic():
            fit(truck, shaft=shaft)
            assert DueState.objects.filter(shaft=shaft, kind="regrease").exists()
            is_fitted.set()
            Event().wait(1)

    def describe():
        is_fitted.wait(30)
        change_shaft(SYSTEM, shaft, greasing="maintenance-free")

    assert together(fit_slowly, describe) == [None, None]
    assert sorted(DueState.objects.filter(shaft=shaft).values_list("kind", flat=True)) == ["major", "minor"]
