"""A long-distance shaft is regreased every 50,000 km or 12 months, and has a minor inspection at 100,000 km."""

from datetime import timedelta
from random import Random

import pytest

from fleet.models import Vehicle
from fleet.services.installations import remove_shaft
from fleet.services.vehicles import record_departure
from maintenance.inspections.services.events import report_event
from maintenance.reports.queries.compliance import compliance
from maintenance.reports.queries.replay import installation_replays, vehicle_replays
from maintenance.reports.queries.vehicle_status import vehicles_with_status
from maintenance.schedule.queries.due import due_states_on
from tests.factories import SYSTEM, TODAY, day, fit, make_vehicle, read, serve
from tests.maintenance.inspections.helpers import inspect


def period(since="2024-01-01", until="2025-10-31"):
    return compliance(Vehicle.objects.all(), day(since), day(until), [])


def verdicts_of(items, kind="regrease"):
    verdicts = [item.verdict for item in items if item.verdict.kind == kind]
    return [(each.status, each.days_late, each.over.get("km")) for each in verdicts]


@pytest.mark.parametrize(
    ("on", "km", "expected"),
    [
        ("2025-01-10", 50_000, ("ok", None, None)),  # On both limits is past neither.
        ("2025-01-11", 40_000, ("overdue", 1, None)),
        ("2024-04-19", 100_000, ("overdue", 50, 50_000)),  # 100 days at 1,000 km.
        ("2024-02-10", None, ("ok", None, None)),  # 31 days at the pace of the readings installed within the limit.
        ("2024-12-10", None, ("unknown", None, None)),  # 335 days may not have.
        ("2025-01-20", None, ("overdue", 10, None)),
    ],
)
def test_work_is_held_against_each_limit(truck, on, km, expected):
    fit(truck, "2024-01-10")
    read(truck, "2024-02-09", 30_000)
    serve(truck, "regrease", on, km)
    assert verdicts_of(period().done) == [expected]


def test_later_readings_tell_what_the_meter_showed_at_a_service_without_one(truck):
    fit(truck, "2024-01-10")
    serve(truck, "regrease", "2024-03-10")
    read(truck, "2024-04-19", 100_000)
    (item,) = period().done
    assert (verdicts_of([item]), item.verdict.estimated) == ([("overdue", 10, 10_000)], True)


def test_work_is_never_on_time_against_a_limit_that_is_not_known(truck):
    serve(truck, "regrease", "2025-01-10")  # Nothing before it.
    serve(truck, "regrease", "2025-02-10")  # The odometer was never read.
    assert verdicts_of(period().done) == [("unknown", None, None)] * 2


def test_a_major_inspection_does_all_three_and_a_starting_point_does_none(truck):
    serve(truck, "regrease", "2024-01-10", 0, is_starting_point=True)
    serve(truck, "major", "2025-02-09", 20_000)
    assert {item.verdict.kind: item.verdict.status for item in period().done} == {
        "regrease": "overdue",
        "minor": "unknown",
        "major": "unknown",
    }


def test_an_event_is_a_limit(truck):
    fit(truck, "2025-01-10")
    report_event(SYSTEM, truck, kind="wash", date=day("2025-02-01"))
    assert verdicts_of(period(until="2025-02-03").open) == [("overdue", 2, None)]
    serve(truck, "regrease", "2025-02-05", 900)
    assert verdicts_of(period().done) == [("overdue", 4, None)]


def test_the_period_holds_both_its_ends_and_later_work_does_not_change_it(truck):
    fit(truck, "2024-01-10")
    serve(truck, "regrease", "2025-02-01", 1000)
    january = period("2025-01-01", "2025-01-31")
    assert (january.done, verdicts_of(january.open)) == ([], [("overdue", 21, None)])
    assert len(period("2025-02-01", "2025-02-01").done) == 1


def test_distance_follows_the_shaft_and_the_work_goes_to_the_vehicle_that_had_it(truck):
    shaft = fit(truck, "2025-01-10", 0, removed_on=day("2025-03-01"), removed_km=40_000)
    second = make_vehicle("T2")
    fit(second, "2025-03-01", 500_000, shaft=shaft)
    serve(second, "regrease", "2025-03-13", 512_000)
    (item,) = period().done
    assert (item.installation.vehicle, verdicts_of([item])) == (second, [("overdue", 2, 2_000)])


@pytest.mark.parametrize("way_out", ["removed", "sold"])
def test_getting_rid_of_an_overdue_shaft_does_not_hide_it(truck, way_out):
    shaft = fit(truck, "2024-01-10")
    if way_out == "sold":
        record_departure(SYSTEM, truck, departure="sold", left_on=day("2025-02-01"))
    else:
        remove_shaft(SYSTEM, shaft, removed_on=day("2025-02-01"))
    assert verdicts_of(period().open) == [("overdue", 21, None)]
    assert period("2025-02-01").open == []


def test_playing_history_back_agrees_with_the_due_list_of_each_day(north):
    random, first = Random(6), day("2024-01-10")
    for number in range(8):
        vehicle = make_vehicle(f"V{number}", random.choice(["long-distance", "city-bus", "site"]))
        shaft, km = fit(vehicle, str(first), hours=0) if number % 4 else None, 0
        for offset in sorted(random.sample(range(1, 650), 7)):
            on, km = str(first + timedelta(days=offset)), km + random.randrange(2400)
            serve(vehicle, random.choice(["regrease", "minor", "major"]), on, km, hours=km / 20)
        report_event(SYSTEM, vehicle, kind="water", date=first + timedelta(days=random.randrange(1, 650)))
        if shaft and number % 2:
            inspect(shaft, found={random.choice(["paint", "tube"]): "fail"}, on="2025-06-01")
    replays, seen = installation_replays(Vehicle.objects.values_list("pk", flat=True)), set()
    for offset in range(0, 660, 55):
        on = first + timedelta(days=offset)
        listed = {(each.shaft_id, each.kind): each.status_on(on) for each in due_states_on(SYSTEM, on)}
        fitted = [installed for own in replays.values() for installed in own if installed.facts.covers(on)]
        played = {
            (installed.installation.shaft_id, each.kind): each.status
            for installed in fitted
            for each in installed.tasks_on(on)
        }
        assert {key for key in played if played[key] == "overdue"} == {
            key for key in listed if listed[key] == "overdue"
        }
        assert all(listed[key] in ("ok", "due") for key in played if played[key] == "ok")
        seen |= set(played.values())
    assert seen == {"ok", "overdue", "unknown"}
    for replay in vehicle_replays(vehicles_with_status(SYSTEM)):
        assert replay.status_on(TODAY) == replay.vehicle.standing


def vehicles_on(*days):
    tallies = compliance(Vehicle.objects.all(), day("2020-01-01"), TODAY, [day(each) for each in days]).tallies
    return [tally.vehicles for tally in tallies]


def test_a_vehicle_and_its_work_count_from_its_in_service_date(north):
    bought = make_vehicle("T1", in_service=day("2025-06-01"))
    fit(bought, "2023-01-10")
    serve(bought, "regrease", "2025-02-01", 1000)  # Late, under its former owner.
    assert (vehicles_on("2025-05-31", "2025-06-01"), period().done, period(until="2025-05-31").open) == ([0, 1], [], [])


def test_without_that_date_it_counts_from_its_first_record(north, clock):
    read(make_vehicle("read"), "2025-03-01", 1000)
    fit(make_vehicle("fitted"), "2025-04-01", km=None)
    serve(make_vehicle("served"), "regrease", "2025-05-01")
    make_vehicle("only entered")
    clock.shift(timedelta(days=40))
    days = ("2025-02-28", "2025-03-01", "2025-04-01", "2025-05-01", "2025-11-02", "2025-11-03")
    assert vehicles_on(*days) == [0, 1, 2, 3, 3, 4]
