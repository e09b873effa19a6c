from datetime import timedelta

import pytest
from django.urls import reverse

from fleet.services.vehicles import change_vehicle
from maintenance.inspections.services.events import report_event, void_event
from maintenance.models import WorkOrder
from maintenance.orders.pdf.orders import work_orders_pdf
from maintenance.orders.services.expenses import add_expense
from maintenance.orders.services.orders import change_order, complete_order
from maintenance.planning.queries import workshop_of
from maintenance.planning.queries.board import board
from maintenance.planning.services.planning import plan, plan_daily, raise_order
from maintenance.schedule.services.recording import void_service
from tests.factories import SYSTEM, TODAY, day, due, fit, fresh, make_vehicle, pdf_pages, serve


@pytest.fixture
def order(truck):
    fit(truck, "2024-10-01")
    return plan(SYSTEM).raised[0]


def test_paper_may_be_older_than_its_order(order, truck, technician):
    complete_order(technician, order, done_on=day("2025-10-28"))
    assert (fresh(order).done_on, due(truck).started_on) == (day("2025-10-28"), day("2025-10-28"))


def test_a_partly_done_order_says_so_wherever_it_is_shown(order, truck, planner, pages, api):
    complete_order(planner, order, done_on=TODAY, tasks=order.tasks.filter(kind="regrease"))
    for url in (order.get_absolute_url(), truck.get_absolute_url(), "/work-orders/?status=work-left", reverse("board")):
        assert "Partly done" in pages(planner).get(url).text, url
    assert fresh(order).work == "Regrease; Left to do: Minor inspection"
    assert api(planner).get(f"/api/v1/work-orders/{order.pk}/").json()["has_work_left"] is True
    assert (
        "Not done, or failed: Minor inspection: Rear" in pdf_pages(work_orders_pdf([order], "https://book.example"))[0]
    )


def test_the_ordered_work_may_be_recorded_without_the_order_and_taken_back(order, truck):
    service = serve(truck, "major", str(TODAY))
    assert (fresh(order).get_status_display(), fresh(order).done_on) == ("Done", TODAY)
    void_service(SYSTEM, service, reason="Another truck's")
    assert (fresh(order).status, {task.state for task in order.tasks.all()}) == ("planned", {"open"})


class TestADepotMove:
    def test_an_open_order_goes_along_without_its_technician(self, order, truck, south, technician):
        change_order(SYSTEM, order, technician=technician)
        change_vehicle(SYSTEM, truck, depot=south)
        assert (fresh(order).depot, fresh(order).technician) == (south, None)

    def test_a_finished_order_stays_with_the_workshop_that_did_it(
        self, order, truck, north, south, planner, outsider, api
    ):
        complete_order(planner, order, done_on=TODAY)
        change_vehicle(SYSTEM, truck, depot=south)
        cards = {depot: board(SYSTEM, workshop_of(depot), TODAY, TODAY)[0].cards for depot in (north, south)}
        assert (len(cards[north]), cards[south]) == (1, [])
        for user in (planner, outsider):
            assert [row["depot"] for row in api(user).get("/api/v1/work-orders/").json()["results"]] == ["North"]
        assert add_expense(planner, order, description="The invoice", cost=80).order == order


class TestNeedlessTasks:
    def test_a_lighter_duty_class_takes_them_off(self, north):
        """After 7 months a tipper is past its 3 and 6 months. A long-distance truck has 12 for both."""
        tipper = make_vehicle("T3", "site", depot=north)
        fit(tipper, "2025-04-01")
        (order,) = plan(SYSTEM).raised
        change_vehicle(SYSTEM, tipper, duty_class="mixed")
        assert {task.kind: task.state for task in order.tasks.all()} == {"regrease": "open", "minor": "dropped"}
        change_vehicle(SYSTEM, tipper, duty_class="long-distance")
        assert fresh(order).status == "cancelled"

    def test_so_does_voiding_the_event_that_called_for_them(self, truck):
        fit(truck, "2025-10-01")
        event = report_event(SYSTEM, truck, kind="accident", date=TODAY)
        (order,) = plan(SYSTEM).raised
        void_event(SYSTEM, event, reason="Another truck's")
        assert fresh(order).status == "cancelled"

    def test_what_a_planner_wants_early_stays(self, truck):
        fit(truck, "2025-10-01")
        order = raise_order(SYSTEM, truck, planned_for=TODAY, tasks=[due(truck, "major")])
        change_vehicle(SYSTEM, truck, duty_class="coach")
        assert order.tasks.get().state == "open"


def test_daily_planning_waits_for_the_first_plan_that_someone_asks_for(truck, planner, pages, clock):
    plan_daily()
    assert not WorkOrder.objects.exists()
    assert "Plan once when your records are in" in pages(planner).get(reverse("board")).text
    serve(truck, "major", "2025-10-01")
    assert plan(planner).raised == []
    clock.shift(timedelta(days=330))
    plan_daily()
    assert WorkOrder.objects.count() == 1


def test_raising_an_order_keeps_the_chosen_day_and_delays_nothing(order, truck):
    later = raise_order(SYSTEM, truck, planned_for=day("2025-11-20"), tasks=[due(truck, "major")])
    assert (later.planned_for, fresh(order).planned_for) == (day("2025-11-20"), TODAY)


def test_an_edit_that_meets_a_conflict_keeps_the_technician_assigned_meanwhile(order, planner, technician, pages):
    browser, url = pages(planner), reverse("order-edit", args=[order.pk])
    typed = {"planned_for": TODAY, "technician": "", "notes": "Bring the ramp"}
    seen = browser.get(url).context["form"]["seen"].value()
    change_order(SYSTEM, order, technician=technician)
    form = browser.post(url, typed | {"seen": seen}).context["form"]
    assert "someone else has changed" in form.non_field_errors()[0]
    browser.post(url, {field.name: field.value() or "" for field in form})
    assert (fresh(order).technician, fresh(order).notes) == (technician, "Bring the ramp")
