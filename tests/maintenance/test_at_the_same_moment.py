"""Real threads, each with a database connection of its own."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from threading import Barrier, BrokenBarrierError

import pytest
from django.core.exceptions import ValidationError
from django.db import IntegrityError, connection

from maintenance.models import Service, Task, WorkOrder
from maintenance.orders.services import orders
from maintenance.planning.services import planning
from tests.factories import SYSTEM, TODAY, fit, make_shaft, make_vehicle
from tests.maintenance.inspections.helpers import answers_for

pytestmark = pytest.mark.django_db(transaction=True)


def together(*actions):
    """The exception that each action raised, or None."""
    start = Barrier(len(actions))

    def run(action):
        try:
            start.wait()
            action()
        finally:
            connection.close()

    with ThreadPoolExecutor(len(actions)) as pool:
        return [future.exception() for future in [pool.submit(run, action) for action in actions]]


@pytest.fixture
def worst_timing(monkeypatch):
    """Each planner, having read what is due, waits for the other to have read it too."""
    both_have_read, propose_visits = Barrier(2), planning.propose_visits

    def wait_first(*args):
        with suppress(BrokenBarrierError):
            both_have_read.wait(timeout=2)
        return propose_visits(*args)

    monkeypatch.setattr(planning, "propose_visits", wait_first)


def test_two_planners_raise_one_order(truck, worst_timing):
    assert together(*[lambda: planning.plan(SYSTEM)] * 2) == [None, None]
    assert (WorkOrder.objects.count(), Task.objects.count()) == (1, 2)


def test_control_without_the_lock_only_the_constraint_stops_the_second(truck, worst_timing, monkeypatch):
    monkeypatch.setattr(planning, "lock_vehicles", set)
    errors = together(*[lambda: planning.plan(SYSTEM)] * 2)
    # SQLite's transactions take turns anyway.
    assert any(isinstance(error, IntegrityError) for error in errors) == (connection.vendor == "postgresql")
    assert Task.objects.count() == 2


def test_two_technicians_complete_an_order_once(truck):
    (order,) = planning.plan(SYSTEM).raised
    errors = together(*[lambda: orders.complete_order(SYSTEM, order, done_on=TODAY)] * 2)
    assert (sum(isinstance(error, ValidationError) for error in errors), Service.objects.count()) == (1, 2)


def test_one_shaft_goes_on_one_of_two_vehicles(truck):
    shaft, other = make_shaft("S"), make_vehicle("T2")
    errors = together(lambda: fit(truck, shaft=shaft), lambda: fit(other, shaft=shaft))
    assert (sum(isinstance(error, ValidationError) for error in errors), shaft.installations.count()) == (1, 1)


def test_one_checklist_sent_twice_at_once_makes_one_record(truck, technician, api):
    shaft, statuses = fit(truck), []
    body = {"shaft": shaft.pk, "kinds": ["minor"], "date": str(TODAY), "answers": answers_for(shaft, ["minor"])}

    def sender(client):
        return lambda: statuses.append(client.post("/api/v1/inspections/", body, HTTP_IDEMPOTENCY_KEY="k").status_code)

    assert together(sender(api(technician)), sender(api(technician))) == [None, None]
    assert (statuses, shaft.inspections.count()) == ([201, 201], 1)
