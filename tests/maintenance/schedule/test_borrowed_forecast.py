import pytest

from maintenance.planning.services.planning import plan
from maintenance.schedule.explanations import explain
from maintenance.schedule.queries.due import due_states_on
from tests.factories import SYSTEM, TODAY, day, due, fit, make_vehicle, read
from tests.replay import replayed


def run(number, per_day, duty_class="long-distance"):
    vehicle = make_vehicle(number, duty_class)
    read(vehicle, "2025-07-01", 1000)
    read(vehicle, "2025-10-09", 1000 + 100 * per_day)


@pytest.fixture
@replayed
def peers(north):
    for number, per_day in enumerate([400, 500, 1500]):
        run(f"P{number}", per_day)
    run("BUS", 100, "city-bus")


def test_a_new_vehicle_borrows_the_median_of_its_class_and_says_so(peers, truck):
    fit(truck, "2025-11-01", 0)
    assert (due(truck).km_per_day, due(truck).km_forecast_date) == (500, day("2026-02-09"))
    assert "borrowed from its duty class (Long distance)" in str(explain(due(truck), TODAY))


@pytest.mark.parametrize(
    ("on", "km", "per_day", "borrowed"), [("2025-10-15", 1400, 300, True), ("2025-10-29", 2800, 100, False)]
)
def test_its_own_use_takes_over_in_28_days(peers, truck, on, km, per_day, borrowed):
    fit(truck, "2025-10-01", 0)
    read(truck, on, km)
    assert (due(truck).km_per_day, due(truck).km_borrowed) == (per_day, borrowed)


def test_with_nothing_to_borrow_there_is_no_forecast_until_a_plan_finds_something(truck):
    fit(truck, "2025-11-01", 0)
    assert due(truck).km_forecast_date is None
    run("P", 250)
    plan(SYSTEM)
    assert due(truck).km_per_day == 250


def test_a_past_day_borrows_only_what_was_known_then(peers, truck):
    fit(truck, "2025-08-01", 0)
    assert {state.km_per_day for state in due_states_on(SYSTEM, day("2025-09-01")) if state.vehicle == truck} == {None}
