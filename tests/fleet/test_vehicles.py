from fleet.services.vehicles import add_vehicle, record_departure, reinstate_vehicle
from maintenance.schedule import queries
from maintenance.schedule.queries import due
from tests.factories import TODAY, day, fit, make_vehicle, refused, serve


def test_an_unknown_duty_class_is_refused_with_the_known_ones(north):
    with refused("duty_class", "long-distance, mixed, coach, city-bus, site, industrial"):
        make_vehicle("V", "heavy")


def test_a_fleet_number_is_taken_in_any_case(truck):
    with refused("fleet_number", "taken"):
        make_vehicle("t1")


def test_a_new_vehicle_goes_to_the_users_only_depot(planner, north):
    assert add_vehicle(planner, fleet_number="V", duty_class="site").depot == north


def test_nobody_adds_a_vehicle_to_another_depot(planner, south):
    with refused("depot", "North"):
        add_vehicle(planner, fleet_number="V", duty_class="site", depot=south)


def test_a_sold_vehicle_leaves_the_schedule_from_that_date_and_keeps_its_history(truck, planner):
    fit(truck)
    serve(truck, "regrease", "2025-05-01")
    record_departure(planner, truck, departure="sold", left_on=day("2025-10-01"))
    assert not due.due_states(planner)
    assert len(due.due_states_on(planner, day("2025-09-30"))) == 3
    assert due.due_states_on(planner, day("2025-10-01")) == []
    assert queries.services(planner).count() == 1


def test_a_retired_vehicle_can_be_brought_back(truck, planner):
    record_departure(planner, truck, departure="retired", left_on=TODAY)
    reinstate_vehicle(planner, truck)
    assert due.due_states(planner).count() == 3
