from datetime import timedelta

import pytest

from fleet.models import Reading
from fleet.queries import vehicles
from fleet.queries.attention import held_readings, silent
from fleet.services.readings import record_reading
from fleet.services.review import correct_reading, replace_meter, rule_on_reading, void_reading, withdraw_replacement
from tests.factories import TODAY, day, due, fit, fresh, load, make_user, read, refused, serve


def test_a_slip_is_kept_but_not_counted(truck, planner):
    read(truck, "2025-10-01", 44_000)
    read(truck, "2025-10-10", 45_000)
    slip = read(truck, "2025-10-20", 460_000)
    assert fresh(truck).odometer_km == 45_000
    assert list(held_readings(planner)) == [slip]


def test_a_missing_meter_is_not_zero(truck):
    read(truck, "2025-10-01", hours=120)
    assert (fresh(truck).odometer_km, fresh(truck).hours) == (None, 120)


def test_one_meter_can_be_held_while_the_other_counts(truck):
    read(truck, "2025-10-01", 1000, 100)
    read(truck, "2025-10-02", 1200, 105)
    read(truck, "2025-10-03", 1400, 1100)
    assert (fresh(truck).odometer_km, fresh(truck).hours) == (1400, 105)


def test_a_corrected_reading_does_not_leave_the_wrong_one_in_force(truck, planner):
    fit(truck, km=0)
    wrong = read(truck, "2025-10-28", 54_000)
    assert due(truck).status == "overdue"
    correct_reading(planner, wrong, odometer_km=45_000, reason="Digits swapped")
    assert (fresh(truck).odometer_km, due(truck).km_left) == (45_000, 5000)
    assert Reading.objects.get(corrected_by=wrong).odometer_km == 54_000


def test_correcting_the_reading_of_a_service_moves_its_limit(truck, planner):
    service = serve(truck, "regrease", "2025-10-01", 54_000)
    correct_reading(planner, service.reading, odometer_km=45_000, reason="Digits swapped")
    assert due(truck).due_km == 95_000


def test_importing_the_old_file_again_does_not_undo_a_correction(truck, planner):
    file = "vehicle,date,odometer_km\nT1,2025-10-28,54000"
    load("readings", file)
    correct_reading(planner, Reading.objects.get(), odometer_km=45_000, reason="Digits swapped")
    load("readings", file)
    assert fresh(truck).odometer_km == 45_000


def test_a_voided_reading_no_longer_counts(truck, planner):
    void_reading(planner, read(truck, "2025-10-28", 54_000), reason="Another vehicle's")
    assert fresh(truck).odometer_km is None


def test_two_rulings_that_contradict_each_other_cannot_both_stand(truck, planner):
    first, second = read(truck, "2025-10-01", 9000), read(truck, "2025-10-02", 1000)
    rule_on_reading(planner, second, meter="km", ruling="accepted")
    assert (fresh(first).km_verdict, fresh(truck).odometer_km) == ("held", 1000)
    with refused("", "run backwards"):
        rule_on_reading(planner, first, meter="km", ruling="accepted")


def test_after_a_replaced_meter_the_limit_shows_as_the_new_meter_will(truck, planner):
    fit(truck, km=200_000)
    replacement = replace_meter(planner, truck, meter="km", date=day("2025-06-01"), old_value=220_000, new_value=10)
    read(truck, "2025-10-01", 15_010)
    state = due(truck)
    assert (state.due_km, state.km_left, state.vehicle.odometer_km) == (250_000, 15_000, 15_010)
    assert state.vehicle.as_shown(replacement.meter, state.due_km) == 30_010
    withdraw_replacement(planner, replacement)
    assert held_readings(planner).count() == 1


@pytest.mark.parametrize("slip", [11_354, 1_135_420])
def test_a_slip_in_a_replacement_cannot_rewrite_the_vehicles_distance(truck, planner, slip):
    read(truck, "2025-11-01", 113_542)
    with refused("old_value", "113,542"):
        replace_meter(planner, truck, meter="km", date=TODAY, old_value=slip, new_value=0)


def test_a_feed_keeps_one_reading_a_day_whatever_the_order(truck):
    feed = make_user("feed")
    for km in (1200, 1300, 1100, -1):
        record_reading(feed, truck, date=TODAY, odometer_km=km)
    assert [each.odometer_km for each in Reading.objects.all()] == [1300]


def test_a_vehicle_is_silent_after_30_days(truck, planner, clock):
    read(truck, str(TODAY), 1000)
    clock.shift(timedelta(days=29))
    assert (fresh(truck).is_silent, silent(vehicles(planner)).count()) == (False, 0)
    clock.shift(timedelta(days=1))
    assert (fresh(truck).is_silent, silent(vehicles(planner)).count()) == (True, 1)


@pytest.mark.parametrize(
    ("values", "field", "words"),
    [
        ({"on": "2025-11-04", "km": 1}, "date", "future"),
        ({"on": "0202-11-04", "km": 1}, "date", "Check the year"),
        ({"on": "2025-11-01"}, "odometer_km", "Enter"),
        ({"on": "2025-11-01", "km": -5}, "odometer_km", "less than zero"),
        ({"on": "2025-11-01", "hours": float("nan")}, "hours", "No meter"),
    ],
)
def test_bad_input_is_refused(truck, values, field, words):
    with refused(field, words):
        read(truck, **values)
