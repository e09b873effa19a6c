import pytest

from fleet.services.installations import move_shaft
from maintenance.inspections.display import wear_outlook
from maintenance.inspections.queries.timeline import timeline_of
from maintenance.inspections.queries.wear import wear_of
from maintenance.schedule.services.overrides import set_override
from tests.factories import SYSTEM, day, due, fit, fresh, make_vehicle, read
from tests.maintenance.inspections.helpers import balance, inspect, repair
from tests.replay import replayed

# 100,000 km in 250 days each time: 400 km a day.
VISITS = [("2024-01-01", 100_000), ("2024-09-07", 200_000), ("2025-05-15", 300_000)]


@pytest.fixture
@replayed
def shaft(truck):
    return fit(truck, "2023-04-26", 0)


def measure(shaft, *backlashes):
    for (on, km), mm in zip(VISITS, backlashes, strict=False):
        inspect(shaft, "major", {"spline_backlash": mm}, on=on, odometer_km=km)
    return wear_of(fresh(shaft))


def test_three_points_tell_when_the_limit_is_reached(shaft):
    wear = measure(shaft, 0.05, 0.08, 0.11)
    assert wear.points == [(100_000, 0.05), (200_000, 0.08), (300_000, 0.11)]
    assert wear.reached_at == pytest.approx(500_000)
    assert abs((wear.reached_on - day("2025-05-15")).days - 500) <= 1
    assert wear.before_major
    assert "before the next major inspection" in wear_outlook(wear)


def test_no_warning_when_the_major_inspection_comes_first(shaft):
    set_override(SYSTEM, shaft=shaft, kind="major", km=150_000, reason="Wear")
    assert not measure(shaft, 0.05, 0.08, 0.11).before_major


def test_with_too_few_it_says_so(shaft):
    wear = measure(shaft, 0.05, 0.16)
    assert (wear.reached_at, "So far: 2" in wear_outlook(wear)) == (None, True)


def test_steady_values_give_no_date(shaft):
    assert "no growth" in wear_outlook(measure(shaft, 0.05, 0.05, 0.05))


def test_a_repair_starts_the_trend_afresh(shaft):
    repair(shaft, on="2024-06-01")
    assert measure(shaft, 0.16, 0.03, 0.04).counted == 2


def test_the_distance_is_the_shafts_own_across_vehicles(shaft, truck):
    other = make_vehicle("T2")
    measure(shaft, 0.05)
    move_shaft(SYSTEM, shaft, other, installed_on=day("2024-03-01"), removed_km=120_000, installed_km=700_000)
    inspect(shaft, "major", {"spline_backlash": 0.07}, on="2024-09-07", odometer_km=750_000)
    assert wear_of(fresh(shaft)).points == [(100_000, 0.05), (170_000, 0.07)]


def test_without_a_first_fitting_it_counts_from_the_first_measurement(truck):
    read(truck, "2023-04-26", 0)
    wear = measure(due(truck).shaft, 0.05, 0.08)
    assert (wear.from_new, wear.points) == (False, [(0, 0.05), (100_000, 0.08)])


def test_the_page_draws_the_chart_with_its_limit(shaft, planner, pages):
    measure(shaft, 0.05, 0.08, 0.11)
    page = pages(planner).get(shaft.get_absolute_url()).text
    assert (page.count("<circle"), "Limit 0.17 mm" in page) == (3, True)


def test_the_timeline_runs_across_vehicles_and_keeps_another_depots_to_itself(shaft, truck, south, outsider, admin):
    inspect(shaft, on="2024-01-01", found={"tube": "fail"})
    repair(shaft, on="2024-01-05")
    balance(shaft, 1, 1, on="2024-01-06")
    other = make_vehicle("T2", depot=south)
    move_shaft(SYSTEM, shaft, other, installed_on=day("2024-03-01"))
    timeline = timeline_of(outsider, fresh(shaft))[::-1]
    assert [each.what for each in timeline] == [
        "Fitted",
        "Minor inspection",
        "Repair",
        "Balance check",
        "Removed",
        "Fitted",
    ]
    assert {each.vehicle for each in timeline} == {None, other}
    assert {each.vehicle for each in timeline_of(admin, fresh(shaft))} == {None, truck, other}
