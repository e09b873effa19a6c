import pytest
from django.urls import reverse

from fleet.services.installations import remove_shaft
from fleet.services.vehicles import record_departure
from maintenance.models import Service
from maintenance.orders.services.orders import cancel_order, complete_order
from maintenance.planning.services.planning import plan
from maintenance.schedule.services.recording import void_service
from tests.factories import TODAY, day, due, fit, fresh, refused, serve
from tests.replay import replayed


@pytest.fixture
@replayed
def order(truck, planner):
    fit(truck, "2024-10-01", 0)
    return plan(planner).raised[0]


def test_completing_records_the_services_and_restarts_their_clocks(order, truck, technician):
    complete_order(technician, order, done_on=TODAY, odometer_km=48_000)
    limits = {state.kind: (state.due_date, state.due_km) for state in truck.due_states.all()}
    assert limits == {
        "regrease": (day("2026-11-03"), 98_000),
        "minor": (day("2026-11-03"), 148_000),
        "major": (day("2029-10-01"), 500_000),
    }
    assert (fresh(order).status, fresh(truck).odometer_km) == ("done", 48_000)


def test_completing_twice_does_not_give_two_records(order, technician, pages, api):
    form = {"tasks": [task.pk for task in order.tasks.all()], "done_on": TODAY, "done_by": "technician"}
    for _click in range(2):
        pages(technician).post(reverse("order-complete", args=[order.pk]), form)
    again = api(technician).post(f"/api/v1/work-orders/{order.pk}/complete/", {"done_on": "2025-11-02"})
    assert (again.status_code, Service.objects.count()) == (409, 2)


def test_what_was_not_done_stays_due_and_is_planned_again(order, truck, planner):
    complete_order(planner, order, done_on=TODAY, tasks=order.tasks.filter(kind="regrease"))
    assert (due(truck).status, due(truck, "minor").status) == ("ok", "overdue")
    assert [task.kind for task in plan(planner).raised[0].tasks.all()] == ["minor"]


def test_an_order_on_which_nothing_passed_closes_with_its_findings(order, truck, technician):
    complete_order(technician, order, done_on=TODAY, tasks=[], findings="No grease from one bearing")
    assert (fresh(order).status, due(truck).status, Service.objects.count()) == ("done", "overdue", 0)


def test_a_voided_service_no_longer_shows_as_done_on_its_order(order, planner):
    complete_order(planner, order, done_on=TODAY)
    void_service(planner, Service.objects.get(kind="minor"), reason="Ticked by mistake")
    assert {task.kind: task.state for task in order.tasks.all()} == {"regrease": "done", "minor": "not-done"}


def test_a_first_visit_leaves_the_major_inspection_unknown(truck, planner):
    complete_order(planner, plan(planner).raised[0], done_on=TODAY)
    assert {state.kind: state.status for state in truck.due_states.all()} == {
        "regrease": "ok",
        "minor": "ok",
        "major": "unknown",
    }
    assert plan(planner).raised == []


@pytest.mark.parametrize(
    ("values", "field", "words"),
    [
        ({"done_on": day("2025-11-04")}, "done_on", "future"),
        ({"done_on": day("2024-09-30")}, "done_on", "was not on this vehicle"),
        ({"done_on": TODAY, "tasks": []}, "tasks", "at least one"),
        ({"done_on": TODAY, "odometer_km": -1}, "odometer_km", "less than zero"),
    ],
)
def test_bad_input_is_refused(order, technician, values, field, words):
    with refused(field, words):
        complete_order(technician, order, **values)


def test_a_cancelled_order_cannot_be_completed(order, planner):
    cancel_order(planner, order, reason="On tour")
    with refused("", "cancelled already"):
        complete_order(planner, order, done_on=TODAY)


class TestLaterRecordsChangeAnOrder:
    def test_work_recorded_elsewhere_comes_off_it(self, order, truck):
        serve(truck, "regrease", "2025-11-01")
        assert {task.kind: task.state for task in order.tasks.all()} == {"regrease": "dropped", "minor": "open"}

    def test_an_old_service_that_leaves_the_task_due_does_not(self, order, truck):
        serve(truck, "regrease", "2024-10-15")
        assert order.tasks.get(kind="regrease").state == "open"

    def test_removing_its_only_shaft_cancels_it(self, order, truck, planner):
        remove_shaft(planner, due(truck).shaft, removed_on=TODAY)
        assert fresh(order).status == "cancelled"

    def test_selling_the_vehicle_cancels_it(self, order, truck, planner):
        record_departure(planner, truck, departure="sold", left_on=TODAY)
        assert fresh(order).cancel_reason == "The vehicle has left the fleet."
