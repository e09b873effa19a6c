import csv
from decimal import Decimal

from django.urls import reverse

from fleet.queries.selection import WHOLE_FLEET
from fleet.services.review import replace_meter
from maintenance.inspections.services.signing import void_inspection
from maintenance.orders.services.expenses import add_expense
from maintenance.planning.services.planning import plan
from maintenance.reports.queries.reliability import reliability
from tests.factories import SYSTEM, day, fit, make_shaft, make_vehicle, read, serve
from tests.maintenance.inspections.helpers import inspect, repair


def groups(actor=SYSTEM, since=None):
    return {group.name: group.rates for group in reliability(actor, WHOLE_FLEET, since and day(since))[1]}


def test_rates_rest_on_the_shafts_that_have_such_records(truck, north, manager, api, pages):
    shaft = fit(truck, "2025-01-10")
    read(truck, "2025-10-01", 200_000)
    quiet = make_vehicle("T2", depot=north)
    fit(quiet, "2025-10-01")
    read(quiet, "2025-11-03", 50_000)
    fit(make_vehicle("T3", depot=north), km=None)
    void_inspection(SYSTEM, inspect(shaft, found={"snap_rings": "fail"}, on="2025-10-01"), reason="Wrong shaft")
    inspect(shaft, found={"paint": "fail", "tube": "fail"})
    repair(shaft)
    add_expense(SYSTEM, shaft.repair_orders.last(), description="Tube", cost=Decimal(900))

    assert set(groups()) == {"Spicer", "Spicer 2055", "Long distance"}
    assert api(manager).get("/api/v1/reliability/").json()["whole"] == {
        "shafts": 2,
        "left_out": 1,
        "km": 250_000,
        "inspected": 1,
        "defects": 2,
        "defect_rate": 1,
        "repairs": 1,
        "repair_rate": 0.4,
        "costed": 2,  # The other needed no work.
        "costed_km": 250_000,
        "inspected_km": 200_000,
        "cost": 900,
        "cost_left_out": 0,
        "cost_rate": 360,
    }
    assert "2 shafts, 250,000\N{NO-BREAK SPACE}km: too few" in pages(manager).get(reverse("reliability")).text
    export = pages(manager).get(reverse("reliability"), {"export": "csv"}).getvalue().decode()
    assert "Maker,Spicer,2,250000,2,1,1,0.4,900,360,1,200000,2,250000,1" in export


def test_without_records_a_rate_is_unknown_and_not_zero(truck):
    fit(truck)
    read(truck, "2025-10-01", 100_000)
    assert (groups()["Spicer"].defect_rate, groups()["Spicer"].cost_rate) == (None, None)


def test_what_happened_goes_to_the_vehicle_that_it_happened_on(truck, south, manager, outsider):
    shaft = fit(truck, "2025-01-10", 0, removed_on=day("2025-06-01"), removed_km=100_000)
    inspect(shaft, found={"paint": "fail"}, on="2025-05-01")
    coach = make_vehicle("C1", "coach", depot=south)
    fit(coach, "2025-06-01", 0, shaft=shaft)
    repair(shaft, on="2025-06-01")
    read(coach, "2025-10-01", 25_000)
    found = groups()
    assert [(found[name].defects, found[name].repairs) for name in ("Long distance", "Coach")] == [(1, 1), (0, 0)]
    assert (found["Spicer"].shafts, found["Spicer"].km) == (1, 125_000)
    assert [groups(user)["Spicer"].km for user in (manager, outsider)] == [100_000, 25_000]


def test_an_orders_cost_is_shared_among_its_shafts(truck):
    fit(truck, "2024-01-10")
    fit(truck, "2024-01-10", shaft=make_shaft("K1", "klein-052-620"), piece=2)
    read(truck, "2025-10-01", 100_000)
    add_expense(SYSTEM, plan(SYSTEM).raised[0], description="Labour", cost=Decimal(300))
    assert [groups()[name].cost_rate for name in ("Spicer", "Klein", "Long distance")] == [150, 150, 150]


def test_an_unidentified_shaft_counts_from_the_first_reading_across_a_new_odometer(truck):
    read(truck, "2025-01-10", 400_000)
    replace_meter(SYSTEM, truck, meter="km", date=day("2025-06-01"), old_value=440_000, new_value=0)
    read(truck, "2025-10-01", 10_000)
    shaft = truck.installations.get().shaft
    inspect(shaft, found={"paint": "fail"}, on="2024-12-01")
    inspect(shaft, found={"snap_rings": "fail"})
    assert (groups()["Long distance"].km, groups()["Long distance"].defect_rate) == (50_000, 2)


def test_a_start_leaves_out_the_distance_and_the_records_before_it(truck):
    shaft = fit(truck, "2020-01-10")
    inspect(shaft, found={"paint": "fail"}, on="2024-06-01")
    read(truck, "2025-01-02", 900_000)
    inspect(shaft, found={"snap_rings": "fail"}, odometer_km=1_000_000)
    assert [groups(since=since)["Spicer"].defect_rate for since in (None, "2025-01-02")] == [0.2, 1]


def test_a_shaft_that_needed_no_work_cost_nothing_and_one_with_unpriced_work_is_left_out(truck, north):
    idle, unpriced = make_vehicle("IDLE", depot=north), make_vehicle("UNPRICED", depot=north)
    shafts = [fit(vehicle, "2025-01-10", 0) for vehicle in (truck, idle, unpriced)]
    for vehicle in (truck, idle, unpriced):
        read(vehicle, "2025-10-01", 100_000)
    serve(unpriced, "regrease", "2025-06-01")
    inspect(shafts[0], found={"tube": "fail"})
    add_expense(SYSTEM, shafts[0].repair_orders.get(), description="Tube", cost=Decimal(900))
    rates = groups()["Spicer"]
    assert (rates.costed, rates.costed_km, rates.cost_rate) == (2, 200_000, 450)


def test_a_group_whose_shafts_are_all_left_out_shows_no_zeros(truck, manager, pages):
    repair(fit(truck))
    exported = pages(manager).get(reverse("reliability"), {"export": "csv"}).getvalue().decode("utf-8-sig")
    row = next(row for row in csv.DictReader(exported.splitlines()) if row["Group"] == "Spicer")
    assert [row[name] for name in ("Distance (km)", "Defects", "Repairs")] == ["unknown", "unknown", "1"]
    assert row["Shafts left out"] == "1"
