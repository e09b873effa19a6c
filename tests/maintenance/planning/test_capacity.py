"""Planning against a workshop's hours. A first visit takes 0.75 h by default."""

from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from core.models import AuditEntry
from maintenance.models import WorkOrder
from maintenance.models.planning import WEEKDAY_FIELDS
from maintenance.orders.services.orders import change_order, complete_order, start_order
from maintenance.planning.queries import shortfalls, workshop_of
from maintenance.planning.services.planning import plan, raise_order
from maintenance.planning.services.workshops import change_workshop, close_days, reopen_days
from maintenance.planning.tasks import plan_daily
from tests.factories import SYSTEM, TODAY, day, due, everything, fit, fresh, make_vehicle, refused, serve
from tests.maintenance.inspections.helpers import inspect


def set_hours(depot, hours):
    change_workshop(SYSTEM, depot, **dict.fromkeys(WEEKDAY_FIELDS[:5], hours))


@pytest.fixture
def three(north):
    set_hours(north, 1)
    return [make_vehicle(f"V{number}", depot=north) for number in range(3)]


def test_what_does_not_fit_is_listed_until_it_is_settled(three, planner, pages, api):
    answer = api(planner).post("/api/v1/work-orders/plan/", {"days": 0}).json()
    assert (len(answer["raised"]), answer["missing_hours"]) == (1, 3 * 0.75 - 1)
    assert [(row["vehicle"], row["order"]) for row in answer["shortfalls"]] == [("V1", None), ("V2", None)]
    assert "2 visits do not fit: 1.25\N{NO-BREAK SPACE}h missing" in pages(planner).get(reverse("board")).text
    raise_order(planner, three[1], planned_for=TODAY)
    assert [each.vehicle for each in shortfalls(planner)] == [three[2]]
    assert (len(plan(planner).raised), list(shortfalls(planner))) == (1, [])


def test_a_visit_booked_late_is_listed_with_its_order(three, planner):
    for vehicle in three:
        fit(vehicle, "2024-11-04")
    (late,) = plan(planner).shortfalls
    assert (late.limit, late.order.planned_for, late.missing_hours) == (day("2025-11-04"), day("2025-11-05"), 0.5)


def test_planning_again_changes_nothing(three, planner):
    fit(three[0], "2024-11-20")
    plan(planner)
    before = everything()
    plan(planner)
    assert everything() == before


def test_work_done_today_has_used_its_hours(three, planner):
    complete_order(planner, plan(planner, days=0).raised[0], done_on=TODAY)
    assert plan(planner, days=0).raised == []


def test_closing_a_day_moves_its_orders_but_not_pinned_or_started_ones(three, north, planner):
    set_hours(north, 8)
    for vehicle in three:
        fit(vehicle, "2024-11-12")
    free, pinned, started = plan(planner).raised
    change_order(planner, pinned, pinned=True)
    start_order(planner, started)
    close_days(planner, north, first_day=day("2025-11-11"), last_day=day("2025-11-12"))
    assert plan(planner).moved == [free]
    assert [fresh(order).planned_for.day for order in (free, pinned, started)] == [10, 12, 12]
    assert AuditEntry.objects.first().details == {"planned_for": {"from": "2025-11-12", "to": "2025-11-10"}}


def test_new_work_joins_a_pinned_order_on_its_day(truck, planner):
    fit(truck, "2024-11-12")
    order = raise_order(planner, truck, planned_for=day("2025-11-06"))
    fit(truck, "2024-11-20", piece=2)
    assert (plan(planner).extended, fresh(order).planned_for, order.tasks.count()) == ([order], day("2025-11-06"), 4)


def test_work_ordered_by_hand_does_not_pin_a_missed_order_in_the_past(truck, planner, clock):
    (order,) = plan(planner).raised
    clock.shift(timedelta(days=2))
    raise_order(planner, truck, planned_for=day("2025-11-06"), tasks=[due(truck, "major")])
    assert (fresh(order).planned_for, fresh(order).pinned) == (day("2025-11-06"), True)


def test_the_repair_of_a_vehicle_out_of_service_takes_its_hours_first(three, north, planner):
    set_hours(north, 2)
    fit(three[0], "2024-01-10")
    inspect(fit(three[2], "2025-10-01"), found={"tube": "fail"})
    plan(planner)
    assert [order.work for order in WorkOrder.objects.filter(planned_for=TODAY)] == ["Repair"]


@pytest.mark.parametrize(("share", "kinds"), [(0.15, "Regrease, Minor inspection"), (0.05, "Regrease")])
def test_the_setting_says_how_far_work_is_brought_forward(truck, planner, settings, share, kinds):
    settings.SHAFTBOOK_BRING_FORWARD = share
    fit(truck, "2024-11-12")
    serve(truck, "minor", "2024-12-20")  # 38 days later, of 365
    assert [order.work for order in plan(planner).raised] == [kinds]


def test_vehicles_without_a_depot_have_a_workshop_too(admin):
    make_vehicle("V")
    change_workshop(admin, None, monday_hours=0)
    assert [order.planned_for for order in plan(admin).raised] == [day("2025-11-04")]


def test_more_vehicles_take_no_more_queries(north, planner):
    def queries_for(first, count):
        for number in range(first, first + count):
            make_vehicle(f"V{number}", depot=north)
        with CaptureQueriesContext(connection) as queries:
            assert len(plan(planner).raised) == count
        return len(queries)

    queries_for(0, 1)
    assert queries_for(1, 1) == queries_for(2, 6)


class TestEachDay:
    @pytest.fixture(autouse=True)
    def _planned_once(self, north):
        plan(SYSTEM, depot=north)

    def test_it_plans_once_a_day_and_moves_what_was_missed(self, truck, north, clock):
        plan_daily()
        order = WorkOrder.objects.get()
        make_vehicle("T2", depot=north)
        plan_daily()
        assert WorkOrder.objects.count() == 1
        clock.shift(timedelta(days=1))
        plan_daily()
        assert (WorkOrder.objects.count(), fresh(order).planned_for) == (2, day("2025-11-04"))

    def test_a_workshop_can_do_without(self, truck, north):
        change_workshop(SYSTEM, north, plans_daily=False)
        plan_daily()
        assert not WorkOrder.objects.exists()


class TestSettings:
    def test_the_page_and_the_api_change_the_same_hours(self, north, planner, pages, api):
        client = pages(planner)
        form = client.get(reverse("workshop-hours")).context["form"]
        client.post(reverse("workshop-hours"), {field.name: field.value() for field in form} | {"major_hours": "1,5"})
        answer = api(planner).patch("/api/v1/planning/workshop/", {"saturday_hours": 4}).json()
        assert (answer["depot"], answer["major_hours"], workshop_of(north).saturday_hours) == ("North", 1.5, 4)

    @pytest.mark.parametrize(
        ("field", "values"),
        [
            ("friday_hours", {"friday_hours": -1}),
            ("minor_hours", {"minor_hours": 0}),
            ("monday_hours", dict.fromkeys(WEEKDAY_FIELDS, 0)),
        ],
    )
    def test_hours_that_make_no_sense_are_refused(self, north, planner, field, values):
        with refused(field):
            change_workshop(planner, north, **values)

    def test_the_api_refuses_hours_that_are_no_number(self, planner, api):
        assert api(planner).patch("/api/v1/planning/workshop/", {"monday_hours": "nan"}).status_code == 400

    def test_closed_days_run_forwards_and_are_not_in_the_past(self, north, planner):
        with refused("last_day", "before the first"):
            close_days(planner, north, first_day=TODAY, last_day=day("2025-11-01"))
        with refused("first_day", "today"):
            close_days(planner, north, first_day=day("2024-12-24"))

    def test_another_depots_workshop_is_out_of_reach(self, north, outsider, pages):
        with refused("depot"):
            change_workshop(outsider, north, monday_hours=1)
        with pytest.raises(PermissionDenied):
            reopen_days(outsider, close_days(SYSTEM, north, first_day=TODAY))
        for name in ("board", "outlook", "workshop-hours", "closed-days-add"):
            assert pages(outsider).get(reverse(name), {"depot": north.pk}).status_code == 404


def test_a_pinned_order_on_a_closed_day_is_named(truck, north, planner):
    order = raise_order(planner, truck, planned_for=day("2025-11-06"))
    close_days(planner, north, first_day=day("2025-11-06"))
    assert f"Left on a closed day, for you to move: {order}." in plan(planner).summary
