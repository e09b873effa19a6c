"""Each cost, repair and kilometre is counted once, whatever happened afterwards."""

import csv
from decimal import Decimal

import pytest
from django.urls import reverse

from fleet.queries.selection import WHOLE_FLEET, Selection
from fleet.services.installations import fit_shaft, remove_shaft, withdraw_installation
from fleet.services.vehicles import change_vehicle, record_departure
from maintenance.orders.services.expenses import add_expense
from maintenance.orders.services.orders import cancel_order, complete_order
from maintenance.planning.services.planning import raise_order
from maintenance.reports.queries.reliability import Grouping, reliability
from sizing.services.drivelines import revise
from tests.factories import SYSTEM, TODAY, day, fit, make_shaft, make_vehicle, read, serve
from tests.fleet.test_feeds import give_offset, push_from_zero
from tests.maintenance.inspections.helpers import balance, inspect, repair
from tests.sizing.conversions.trucks import carry_out, rigid, started


def spend(order, cost):
    add_expense(SYSTEM, order, description="Work", cost=Decimal(cost))
    return order


def ordered(vehicle):
    return raise_order(SYSTEM, vehicle, planned_for=TODAY)


def whole(since=None):
    return reliability(SYSTEM, WHOLE_FLEET, since and day(since))[0]


def test_the_total_is_the_sum_of_the_lines_on_the_page_in_the_export_and_in_the_api(north, manager, pages, api):
    converted, repaired, served, bare, unread, sold = (make_vehicle(name, depot=north) for name in "ABCDEF")
    fit(converted, km=1000, shaft=make_shaft("OLD-1", "spicer-slip-2035", flange="xs-150"))
    revise(SYSTEM, converted, data=rigid(), reason="Measured")
    carry_out(spend(started(converted), "2400"))

    shaft = fit(repaired)
    inspect(shaft, found={"tube": "fail"}, odometer_km=40_000)
    spend(shaft.repair_orders.get(), "640.50")
    remove_shaft(SYSTEM, shaft, removed_on=TODAY, removed_km=40_000)
    repair(shaft)
    balance(shaft, 2, 2)
    fit_shaft(SYSTEM, shaft, repaired, installed_on=TODAY, installed_km=40_000)

    for piece, product in enumerate(["spicer-slip-2055", "klein-052-620", None], start=1):
        fit(served, "2024-01-10", shaft=make_shaft(f"C{piece}", product), piece=piece)
    spend(ordered(served), "250")  # Three shafts cannot share it equally.
    serve(served, "major", str(TODAY), 30_000)

    wrong = fit(bare, "2024-01-10")
    spend(ordered(bare), "1000")
    withdraw_installation(SYSTEM, wrong.installation, reason="Never fitted")
    cancel_order(SYSTEM, spend(ordered(unread), "500"), reason="Not needed")
    spend(ordered(sold), "300")
    record_departure(SYSTEM, sold, departure="sold", left_on=day("2025-10-01"))

    answer = api(manager).get("/api/v1/reliability/").json()
    assert answer["whole"]["cost"] == 5090.50
    assert ">5,090.50<" in pages(manager).get(reverse("reliability")).text
    exported = pages(manager).get(reverse("reliability"), {"export": "csv"}).getvalue().decode("utf-8-sig")
    rows = [row for row in csv.DictReader(exported.splitlines()) if row["Cost"] != "unknown"]
    for by in Grouping:
        costs = [group["rates"]["cost"] or 0 for group in answer["groups"] if group["by"] == by]
        assert sum(Decimal(str(cost)) for cost in costs) == Decimal("5090.50")
        assert sum(Decimal(row["Cost"]) for row in rows if row["By"] == by.label) == Decimal("5090.50")


def test_a_cost_without_a_distance_is_in_the_total_but_not_in_the_rate(truck):
    fit(truck, "2024-01-10")
    read(truck, "2025-10-01", 100_000)
    spend(ordered(truck), "300")
    spend(ordered(make_vehicle("Never read")), "500")
    assert (whole().cost, whole().cost_left_out, whole().cost_rate) == (800, 500, 300)


def test_a_cost_stays_with_the_depot_that_did_the_work(truck, north, south, manager, outsider):
    complete_order(SYSTEM, spend(ordered(truck), "300"), done_on=TODAY)
    change_vehicle(SYSTEM, truck, depot=south)
    assert [reliability(user, WHOLE_FLEET)[0].cost for user in (manager, outsider, SYSTEM)] == [300, None, 300]
    assert [reliability(SYSTEM, Selection(depot))[0].cost for depot in (north, south)] == [300, None]


def test_a_repair_is_in_the_rate_though_its_shaft_is_refitted_that_day(truck):
    shaft = fit(truck)
    inspect(shaft, found={"tube": "fail"}, odometer_km=50_000)
    spend(shaft.repair_orders.get(), "600")
    remove_shaft(SYSTEM, shaft, removed_on=TODAY, removed_km=50_000)
    repair(shaft)
    balance(shaft, 2, 2)
    fit_shaft(SYSTEM, shaft, truck, installed_on=TODAY, installed_km=50_000)
    assert (whole().repair_rate, whole().cost_rate, whole().cost_left_out) == (2, 1200, 0)


def test_a_repair_counts_against_the_vehicle_on_which_the_damage_was_found(truck):
    shaft = fit(truck, "2025-01-10", 0, removed_on=day("2025-06-01"), removed_km=100_000)
    fit(make_vehicle("C1", "coach"), "2025-06-10", 0, shaft=shaft)
    inspect(shaft, found={"tube": "fail"}, on="2025-05-31")
    repair(shaft, on="2025-06-12")
    repairs = {group.name: group.rates.repairs for group in reliability(SYSTEM, WHOLE_FLEET)[1]}
    assert (repairs["Long distance"], repairs["Coach"]) == (1, 0)


@pytest.mark.parametrize("fitted_km", [0, None])
def test_a_start_between_two_readings_keeps_the_distance_and_the_repairs_after_it(truck, fitted_km):
    """It runs 500 km a day from its fitting, and the start is 100 days before its last reading."""
    shaft = fit(truck, "2025-01-01", fitted_km)
    read(truck, "2025-08-29", 120_000)
    read(truck, "2025-10-28", 150_000)
    repair(shaft, on="2025-07-19")
    repair(shaft, on="2025-07-20")
    found = whole("2025-07-20")
    assert (found.km, found.repairs, found.repair_rate) == (50_000, 1, 2)


def test_a_start_keeps_the_distance_up_to_a_removal_without_a_reading(truck):
    fit(truck, "2025-01-01", 0, removed_on=day("2025-08-29"))
    read(truck, "2025-10-28", 150_000)
    assert (whole().km, whole("2025-07-20").km) == (120_000, 20_000)


def test_a_start_keeps_the_repair_of_a_shaft_that_came_off_before_it(truck):
    repair(fit(truck, "2025-01-01", 0, removed_on=day("2025-06-01"), removed_km=50_000), on="2025-07-01")
    assert [whole(since).repairs for since in ("2025-07-01", "2025-07-02")] == [1, 0]


def test_a_start_leaves_out_the_cost_of_orders_that_were_done_before_it(truck):
    fit(truck, "2024-01-10")
    complete_order(SYSTEM, spend(ordered(truck), "300"), done_on=TODAY, odometer_km=1000)
    spend(ordered(make_vehicle("Still open")), "40")
    assert [whole(since).cost for since in ("2025-11-03", "2025-11-04")] == [340, 40]


def test_the_distance_of_a_feed_that_counts_from_its_own_zero_has_its_offset(truck):
    read(truck, "2025-10-20", 413_000)
    push_from_zero()  # Up to 1,200 km.
    give_offset(truck, 413_000)
    assert whole().km == 1200
