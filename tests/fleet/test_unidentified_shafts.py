import pytest

from fleet.services.installations import withdraw_installation
from fleet.services.shafts import change_shaft
from fleet.services.vehicles import change_vehicle
from tests.factories import day, due, fit, make_vehicle, serve


def fitted(vehicle):
    return {each.position: each.shaft.serial for each in vehicle.installations.filter(removed_on=None)}


@pytest.mark.parametrize(
    ("layout", "positions"),
    [
        ("", {"rear"}),
        ("4x2", {"rear"}),
        ("6x2", {"rear"}),
        ("6x4", {"rear", "inter-axle"}),
        ("8x4", {"rear", "inter-axle"}),
        ("4x4", {"rear", "transfer", "front"}),
        ("6x6", {"rear", "inter-axle", "transfer", "front"}),
    ],
)
def test_each_position_of_the_layout_gets_one(north, layout, positions):
    assert fitted(make_vehicle("V", layout=layout)) == dict.fromkeys(positions)


def test_they_follow_a_corrected_layout(truck, planner):
    change_vehicle(planner, truck, layout="6x4")
    assert set(fitted(truck)) == {"rear", "inter-axle"}
    change_vehicle(planner, truck, layout="4x2")
    assert set(fitted(truck)) == {"rear"}


def test_identifying_one_keeps_its_history(truck, technician):
    serve(truck, "regrease", "2025-09-01", 10_000, shaft=due(truck).shaft)
    change_shaft(technician, due(truck).shaft, serial="FOUND-1")
    state = due(truck)
    assert (state.shaft.serial, state.due_date, state.due_km) == ("FOUND-1", day("2026-09-01"), 60_000)


def test_a_real_shaft_takes_its_place_from_its_fitting_date(truck):
    serve(truck, "minor", "2025-03-01")
    serve(truck, "regrease", "2025-09-01")
    shaft = fit(truck, "2025-06-01")
    assert fitted(truck) == {"rear": shaft.serial}
    assert (due(truck, "minor").started_on, due(truck).started_on) == (day("2025-06-01"), day("2025-09-01"))


def test_it_returns_if_that_fitting_is_withdrawn(truck, planner):
    serve(truck, "minor", "2025-03-01")
    withdraw_installation(planner, fit(truck, "2025-06-01").installation, reason="Wrong vehicle")
    assert (fitted(truck), due(truck, "minor").started_on) == ({"rear": None}, day("2025-03-01"))
