from collections import Counter

import pytest
from django.db import IntegrityError, transaction
from django.urls import reverse

from fleet.services.installations import fit_shaft
from maintenance.models import Task, WorkOrder
from maintenance.orders.services.orders import cancel_order, start_order
from maintenance.planning.services.planning import plan, raise_order
from tests.factories import TODAY, day, due, fit, make_shaft, make_vehicle, refused


def kinds(order):
    return sorted(task.kind for task in order.tasks.all())


def test_a_shaft_with_no_record_gets_a_first_visit(truck, planner):
    (order,) = plan(planner).raised
    assert (order.number, order.status, kinds(order)) == (f"WO-{order.pk:05}", "planned", ["minor", "regrease"])


def test_one_order_holds_everything_due_on_a_vehicle(north, planner):
    tipper = make_vehicle("V", "site", depot=north, layout="6x4")
    fit(tipper, "2023-01-10")
    (order,) = plan(planner).raised
    assert Counter(task.position for task in order.tasks.all()) == {"rear": 3, "inter-axle": 2}


def test_planning_twice_adds_none(truck, planner, pages):
    for _click in range(2):
        pages(planner).post(reverse("plan"), {"days": 28})
    assert (WorkOrder.objects.count(), Task.objects.count()) == (1, 2)


@pytest.mark.parametrize(
    ("fitted", "visits"),
    [
        ("2024-01-10", [TODAY]),
        ("2024-11-12", [day("2025-11-12")]),
        ("2024-11-16", [day("2025-11-14")]),  # due on a Sunday
        ("2024-12-01", [day("2025-12-01")]),
        ("2024-12-02", []),
    ],
)
def test_a_visit_is_on_the_last_working_day_within_its_limit(truck, planner, fitted, visits):
    fit(truck, fitted)
    assert [order.planned_for for order in plan(planner, days=28).raised] == visits


def test_first_visits_are_spread_over_working_days(north, planner):
    for number in range(10):
        make_vehicle(f"V{number}", depot=north)
    days = Counter(order.planned_for.day for order in plan(planner, days=6).raised)
    assert days == dict.fromkeys([3, 4, 5, 6, 7], 2)


@pytest.mark.parametrize(("started", "orders"), [(False, 1), (True, 2)])
def test_later_work_joins_an_order_unless_that_has_been_started(truck, planner, started, orders):
    (order,) = plan(planner).raised
    if started:
        start_order(planner, order)
    fit(truck, "2024-01-10", None, piece=2)
    plan(planner)
    assert (WorkOrder.objects.count(), Task.objects.count()) == (orders, 4)


def test_a_cancelled_order_frees_its_tasks(truck, planner):
    cancel_order(planner, plan(planner).raised[0], reason="On tour")
    assert kinds(plan(planner).raised[0]) == ["minor", "regrease"]


def test_one_depot_can_be_planned_alone(truck, south, admin, pages):
    other = make_vehicle("T2", depot=south)
    pages(admin).post(reverse("plan"), {"days": 28, "depot": south.pk})
    assert WorkOrder.objects.get().vehicle == other


def test_a_planner_plans_only_their_own_depots(truck, outsider):
    assert plan(outsider).raised == []


def test_a_maintenance_free_shaft_gets_no_grease_at_its_first_visit(truck, planner):
    fit_shaft(planner, make_shaft("S", greasing="maintenance-free", depot=truck.depot), truck)
    assert kinds(plan(planner).raised[0]) == ["minor"]


def test_a_task_cannot_be_ordered_twice(truck, planner):
    order = raise_order(planner, truck, planned_for=TODAY, tasks=[due(truck, "major")])
    with refused("", "already"):
        raise_order(planner, truck, planned_for=TODAY, tasks=[due(truck, "major")])
    twin = order.tasks.get()
    twin.pk, twin.order = None, WorkOrder.objects.create(vehicle=truck, planned_for=TODAY)
    with pytest.raises(IntegrityError), transaction.atomic():
        twin.save()
