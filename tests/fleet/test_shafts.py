import pytest
from django.db import IntegrityError, transaction

from fleet.models import Installation
from fleet.rules.estimates import Estimate
from fleet.services.installations import correct_installation, move_shaft, remove_shaft
from fleet.services.shafts import scrap_shaft
from tests.factories import day, due, fit, fresh, make_shaft, make_vehicle, read, refused


@pytest.fixture
def other(north):
    return make_vehicle("T2", depot=north)


def test_a_shaft_carries_its_distance_and_hours_from_vehicle_to_vehicle(truck, other, technician):
    shaft = fit(truck, "2025-01-10", 100_000, 2000)
    meters = {"removed_km": 130_000, "removed_hours": 2500, "installed_km": 500_000, "installed_hours": 9000}
    move_shaft(technician, shaft, other, installed_on=day("2025-04-10"), **meters)
    read(truck, "2025-10-01", 190_000, 3500)
    read(other, "2025-10-01", 510_000, 9200)
    assert (fresh(shaft).distance_km, fresh(shaft).hours) == (Estimate(40_000), Estimate(700))


def test_the_distance_is_unknown_on_a_vehicle_that_was_never_read(truck):
    assert fit(truck, km=None).distance_km is None


def test_a_removed_shaft_goes_into_store_and_off_the_schedule(truck, technician, north):
    shaft = fit(truck)
    remove_shaft(technician, shaft, removed_on=day("2025-02-01"))
    assert (fresh(shaft).state, fresh(shaft).depot, shaft.due_states.count()) == ("stored", north, 0)


def test_a_swap_removes_the_old_shaft_at_the_same_meters(truck):
    old = fit(truck, "2025-01-10", 1000)
    new = fit(truck, "2025-03-01", 21_000, swap=True)
    assert (fresh(old).distance_km, due(truck).shaft, due(truck).due_km) == (Estimate(20_000), new, 71_000)


def test_a_scrapped_shaft_keeps_its_history_and_cannot_be_fitted(truck, other, technician):
    shaft = fit(truck)
    scrap_shaft(technician, shaft, scrapped_on=day("2025-05-01"), reason="Twisted")
    assert shaft.installations.get().removed_on == day("2025-05-01")
    with refused("installed_on", "scrapped"):
        fit(other, "2025-06-01", shaft=shaft)


def test_correcting_the_fitting_moves_the_clocks_and_its_reading(truck, planner):
    installation = fit(truck, "2025-01-10", 1000).installation
    correct_installation(planner, installation, installed_on=day("2025-02-10"), installed_km=2000)
    assert (due(truck).due_date, due(truck).due_km) == (day("2026-02-10"), 52_000)
    assert [each.odometer_km for each in truck.readings.filter(voided_at=None)] == [2000]


class TestTheDatabaseItselfRefuses:
    def test_a_shaft_in_two_places(self, truck, other):
        shaft = fit(truck)
        with pytest.raises(IntegrityError), transaction.atomic():
            Installation.objects.create(shaft=shaft, vehicle=other, position="front")

    def test_two_shafts_in_one_place(self, truck):
        fit(truck)
        spare = make_shaft("spare")
        with pytest.raises(IntegrityError), transaction.atomic():
            Installation.objects.create(shaft=spare, vehicle=truck, position="rear")

    def test_a_removal_before_the_fitting(self, truck):
        shaft = fit(truck, "2025-01-10")
        with pytest.raises(IntegrityError), transaction.atomic():
            shaft.installations.update(removed_on=day("2025-01-09"))


class TestBadInput:
    def test_a_removal_before_the_fitting(self, truck, technician):
        shaft = fit(truck, "2025-01-10")
        with refused("removed_on", "before the fitting"):
            remove_shaft(technician, shaft, removed_on=day("2025-01-09"))

    def test_a_fitting_in_the_future(self, truck):
        shaft = make_shaft("S1")
        with refused("installed_on", "future"):
            fit(truck, "2025-11-04", shaft=shaft)

    def test_a_place_that_is_taken(self, truck):
        first, second = fit(truck), make_shaft("S2")
        with refused("position", f"{first.serial} is in that place since 10 Jan 2025"):
            fit(truck, "2025-02-01", shaft=second)

    def test_a_shaft_that_was_elsewhere_at_the_time(self, truck, other):
        shaft = fit(truck, "2025-01-10", removed_on=day("2025-06-01"))
        with refused("installed_on", "another place from 10 Jan 2025 to 1 Jun 2025"):
            fit(other, "2025-05-01", shaft=shaft)

    def test_a_serial_that_is_taken_in_any_case(self, truck):
        make_shaft("ab-1")
        with refused("serial", "already"):
            make_shaft("AB-1")
