"""Expected values are worked out from the interval table; the long-distance regrease is 50,000 km or 12 months."""

from datetime import UTC, datetime, timedelta
from itertools import permutations

import pytest
from django.db import transaction
from django.urls import reverse

from fleet.services.depots import save_depot
from fleet.services.installations import move_shaft, remove_shaft
from fleet.services.shafts import scrap_shaft
from fleet.services.vehicles import change_vehicle
from maintenance.choices import DueStatus
from maintenance.derive import rebuild
from maintenance.models import DueState
from maintenance.schedule import queries
from maintenance.schedule.explanations import explain
from maintenance.schedule.queries.due import due_states, due_states_on, with_status
from maintenance.schedule.services.recording import set_starting_points, void_service
from tests.factories import (
    SYSTEM,
    TODAY,
    day,
    due,
    everything,
    fit,
    make_shaft,
    make_vehicle,
    read,
    refused,
    serve,
)


def statuses(vehicle, kind="regrease"):
    """As the row has it, and as the query has it. They must agree."""
    states = due_states(SYSTEM).filter(vehicle=vehicle, kind=kind)
    return {due(vehicle, kind).status, *(each for each in DueStatus if with_status(states, each))}


class TestWhicheverComesFirst:
    @pytest.mark.parametrize(("km", "status"), [(20_000, "ok"), (50_000, "due"), (50_001, "overdue")])
    def test_distance(self, truck, km, status):
        fit(truck, "2025-01-10", 0)
        read(truck, "2025-11-01", km)
        assert statuses(truck) == {status}

    @pytest.mark.parametrize(
        ("fitted", "status"),
        [("2024-11-18", "ok"), ("2024-11-17", "due"), ("2024-11-03", "due"), ("2024-11-02", "overdue")],
    )
    def test_months(self, truck, fitted, status):
        fit(truck, fitted)
        assert statuses(truck) == {status}

    def test_hours(self, north):
        crane = make_vehicle("C", "site")
        fit(crane, "2025-09-01", 0, 1000)
        read(crane, "2025-11-01", 900, 1251)
        assert (statuses(crane), due(crane).due_hours, due(crane).governed_by) == ({"overdue"}, 1250, "hours")

    def test_the_forecast_turns_distance_into_a_date(self, truck):
        fit(truck, "2025-07-01", 0)
        read(truck, "2025-10-09", 40_000)  # 400 km a day, so 25 more days
        state = due(truck)
        assert (state.km_forecast_date, state.plan_date, state.governed_by) == (TODAY, TODAY, "km")

    def test_a_forecast_alone_never_makes_a_task_overdue(self, truck):
        fit(truck, "2025-01-01", 0)
        read(truck, "2025-02-01", 40_000)
        assert statuses(truck) == {"due"}


class TestClocks:
    def test_no_known_start_is_unknown_even_with_a_date_in_service(self, north):
        old = make_vehicle("V", in_service=day("2010-01-01"))
        read(old, "2025-10-01", 900_000)
        assert (statuses(old), due(old).due_date, due(old).due_km) == ({"unknown"}, None, None)

    def test_a_service_done_early_does_not_leave_the_old_due_date(self, truck):
        fit(truck, "2025-01-10", 0)
        serve(truck, "regrease", "2025-03-01", 9000)
        assert (due(truck).due_date, due(truck).due_km) == (day("2026-03-01"), 59_000)

    @pytest.mark.parametrize(
        ("kind", "restarted"),
        [("regrease", {"regrease"}), ("minor", {"minor"}), ("major", {"regrease", "minor", "major"})],
    )
    def test_a_service_restarts_the_right_clocks(self, truck, kind, restarted):
        fit(truck)
        serve(truck, kind, "2025-09-15")
        assert {state.kind for state in truck.due_states.filter(started_on=day("2025-09-15"))} == restarted

    def test_31_august_plus_6_months_is_28_february(self, north):
        van = make_vehicle("V", "mixed")
        serve(van, "regrease", "2025-08-31")
        assert due(van).due_date == day("2026-02-28")

    def test_a_maintenance_free_shaft_is_inspected_but_never_regreased(self, truck):
        shaft = fit(truck, shaft=make_shaft("S", greasing="maintenance-free"))
        assert {state.kind for state in truck.due_states.all()} == {"minor", "major"}
        with refused("kind", "maintenance-free"):
            serve(truck, "regrease", "2025-09-01", shaft=shaft)

    def test_a_service_without_a_reading_is_interpolated_and_marked(self, truck):
        read(truck, "2025-09-01", 10_000)
        serve(truck, "regrease", "2025-09-11")
        read(truck, "2025-09-21", 14_000)
        assert (due(truck).due_km, due(truck).km_estimated) == (62_000, True)

    def test_an_assumed_use_makes_a_task_due_but_never_overdue(self, truck):
        serve(truck, "regrease", "2025-07-01")
        read(truck, "2025-11-03", 300_000)  # 125 days at the 500 km assumed for long distance
        assert (statuses(truck), due(truck).km_left) == ({"due"}, -12_500)
        assert "500\N{NO-BREAK SPACE}km a day is assumed" in explain(due(truck), TODAY)[4].text

    def test_few_readings_that_alone_pass_a_limit_make_it_overdue(self, north):
        crane = make_vehicle("C", "site")
        serve(crane, "regrease", "2025-10-01")
        read(crane, "2025-10-10", hours=1000)
        read(crane, "2025-10-30", hours=1251)
        assert statuses(crane) == {"overdue"}

    def test_a_service_that_cannot_have_happened_is_refused(self, truck):
        shaft = fit(truck)
        scrap_shaft(SYSTEM, shaft, scrapped_on=day("2025-06-01"), reason="Dented")
        with refused("date", "scrapped"):
            serve(None, "minor", "2025-06-02", shaft=shaft)
        change_vehicle(SYSTEM, truck, year=2020)
        with refused("date", "of 2020"):
            serve(truck, "minor", "1925-06-02")

    def test_a_held_reading_of_a_service_does_not_push_its_limit_away(self, truck):
        for when, km in [("2025-09-01", 10_000), ("2025-09-21", 14_000), ("2025-10-01", 16_000)]:
            read(truck, when, km)
        serve(truck, "regrease", "2025-09-11", 120_000)
        assert (due(truck).due_km, due(truck).km_estimated) == (62_000, True)

    def test_voiding_a_service_goes_back_to_the_one_before(self, truck, planner):
        serve(truck, "regrease", "2025-03-01", 9000)
        void_service(planner, serve(truck, "regrease", "2025-09-01", 40_000), reason="Wrong vehicle", void_reading=True)
        assert (due(truck).due_date, due(truck).vehicle.odometer_km) == (day("2026-03-01"), 9000)

    def test_a_service_in_the_future_is_refused(self, truck):
        with refused("date", "future"):
            serve(truck, "regrease", "2025-11-04")


class TestMovedShafts:
    @pytest.fixture
    def other(self, north):
        return make_vehicle("T2", depot=north)

    def test_distance_follows_the_shaft_and_months_keep_running(self, truck, other):
        shaft = fit(truck, "2025-01-10", 100_000)
        remove_shaft(SYSTEM, shaft, removed_on=day("2025-04-10"), removed_km=130_000)
        read(truck, "2025-05-20", 140_000)
        fit(other, "2025-06-01", 500_000, shaft=shaft)
        assert (due(other).due_km, due(other).due_date) == (520_000, day("2026-01-10"))

    def test_the_current_vehicles_class_applies(self, truck, other):
        shaft = fit(truck, "2025-01-10", 0)
        change_vehicle(SYSTEM, other, duty_class="city-bus")
        move_shaft(SYSTEM, shaft, other, installed_on=day("2025-02-01"), removed_km=5000, installed_km=80_000)
        assert (due(other).due_km, due(other).due_date) == (100_000, day("2025-04-10"))

    def test_a_service_entered_late_for_its_former_vehicle_reaches_it(self, truck, other):
        shaft = fit(truck, "2025-01-10", 0)
        move_shaft(SYSTEM, shaft, other, installed_on=day("2025-06-01"), removed_km=30_000, installed_km=500_000)
        serve(truck, "regrease", "2025-05-01", 25_000)
        assert (due(other).due_km, due(other).due_date) == (545_000, day("2026-05-01"))

    def test_on_the_day_of_a_swap_a_service_goes_to_the_shaft_fitted(self, truck):
        old = fit(truck, "2025-01-10")
        serve(truck, "minor", "2025-06-01")
        new = fit(truck, "2025-06-01", None, swap=True)
        assert [len(queries.services_of_shaft(shaft)) for shaft in (type(old).objects.get(pk=old.pk), new)] == [0, 1]

    @pytest.mark.parametrize(("refitted", "governor"), [("2025-07-20", "months"), ("2025-07-21", "event")])
    def test_more_than_6_months_in_store_calls_for_grease_that_day(self, truck, other, refitted, governor):
        shaft = fit(truck, "2025-01-10", 0, removed_on=day("2025-01-20"))
        fit(other, refitted, 0, shaft=shaft)
        assert due(other).governed_by == governor
        serve(other, "regrease", refitted)
        assert due(other).governed_by == "months"


class TestStartingPoints:
    def test_they_start_unknown_clocks_and_say_what_they_are(self, truck, planner):
        set_starting_points(planner, vehicles=[truck], kinds=["minor"], date=day("2025-06-01"), reason="Annual test")
        assert (due(truck, "minor").due_date, due(truck, "minor").started_by) == (day("2026-06-01"), "starting-point")
        assert due(truck).status == "unknown"

    def test_an_estimated_major_inspection_does_not_hide_an_overdue_regrease(self, truck, planner):
        serve(truck, "regrease", "2024-01-01")
        set_starting_points(planner, vehicles=[truck], kinds=["major"], date=TODAY, reason="Guess")
        assert due(truck).status == "overdue"


def test_the_result_does_not_depend_on_the_order_of_entry(truck):
    records = [
        lambda: fit(truck, "2025-01-10", 1000),
        lambda: serve(truck, "regrease", "2025-05-01"),
        lambda: serve(truck, "major", "2025-03-01", 9000),
        lambda: read(truck, "2025-07-01", 33_400),
    ]
    for order in permutations(records):
        with transaction.atomic():
            for enter in order:
                enter()
            assert (due(truck).due_km, due(truck, "minor").due_km) == (71_200, 109_000)
            transaction.set_rollback(True)


def test_a_rebuild_gives_what_was_stored(truck):
    fit(truck)
    serve(truck, "minor", "2025-05-01", 20_000)
    before = everything()
    DueState.objects.update(due_date=None, is_known=False)
    rebuild()
    assert everything() == before


def test_on_an_earlier_day_only_the_records_up_to_then_count(truck):
    fit(truck, "2025-01-10", 0)
    serve(truck, "regrease", "2025-09-01", 40_000)
    then = {state.kind: state for state in due_states_on(SYSTEM, day("2025-08-31"))}
    assert (then["regrease"].due_km, then["regrease"].km_left) == (50_000, 50_000)


def test_an_overdue_item_does_not_move_on_when_the_page_is_reloaded(truck, planner, pages, clock):
    fit(truck, "2024-01-10")
    browser, before = pages(planner), everything()
    for _reload in range(3):
        page = browser.get(reverse("due"), {"status": "overdue", "kind": "regrease"}).text
        assert "10\N{NO-BREAK SPACE}Jan\N{NO-BREAK SPACE}2025" in page
        clock.shift(timedelta(days=2))
    assert everything() == before


@pytest.mark.parametrize(
    ("zone", "last_minute"),
    [
        ("Pacific/Auckland", datetime(2025, 11, 10, 10, 59, tzinfo=UTC)),
        ("America/Los_Angeles", datetime(2025, 11, 11, 7, 59, tzinfo=UTC)),
    ],
)
def test_a_due_date_is_not_a_day_early_in_auckland(north, clock, zone, last_minute):
    bus = make_vehicle("B", depot=save_depot(SYSTEM, north, time_zone=zone))
    fit(bus, "2024-11-10")
    clock.move_to(last_minute)
    assert (due(bus).due_date, statuses(bus)) == (day("2025-11-10"), {"due"})
    clock.shift(timedelta(minutes=2))
    assert statuses(bus) == {"overdue"}


def test_a_morning_service_in_auckland_is_not_in_the_future(north, clock):
    bus = make_vehicle("B", depot=save_depot(SYSTEM, north, time_zone="Pacific/Auckland"))
    clock.move_to(datetime(2025, 11, 3, 19, tzinfo=UTC))
    serve(bus, "regrease", "2025-11-04")
    assert due(bus).due_date == day("2026-11-04")


def test_a_row_explains_itself(truck):
    serve(truck, "regrease", "2025-07-01", 10_000)
    read(truck, "2025-10-09", 30_000)
    lines = {line.label: line.text.replace("\N{NO-BREAK SPACE}", " ") for line in explain(due(truck), TODAY)}
    assert lines == {
        "Rule": "Every 50,000 km or 12 months, whichever comes first.",
        "Source": "Spicer Compact 2000, Recommended regreasing intervals",
        "Counted from": "Regrease, 1 Jul 2025",
        "Calendar": "1 Jul 2026: 240 days left.",
        "Distance": "At 60,000 km: 30,000 km left. At 200 km a day it is reached on 8 Mar 2026.",
        "Comes first": "Distance, 8 Mar 2026.",
    }


def test_a_limit_that_cannot_be_checked_says_so(truck, planner, pages):
    serve(truck, "regrease", "2025-07-01")
    assert "meter not read" in pages(planner).get(reverse("due")).text
