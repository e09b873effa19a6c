"""A vehicle leaves the figures on the day of its sale, though its tracker may go on sending."""

import pytest

from fleet.queries.selection import WHOLE_FLEET
from fleet.services.vehicles import record_departure
from maintenance.orders.services.expenses import add_expense
from maintenance.planning.services.planning import raise_order
from maintenance.reports.queries.reliability import reliability
from tests.factories import SYSTEM, TODAY, day, due, fit, make_vehicle, read


@pytest.fixture
def sold(truck):
    """100 km a day from 1 September, sold on 1 October, with a cost on an order for today."""
    fit(truck, "2025-09-01", 0)
    read(truck, "2025-10-31", 6000)
    add_expense(
        SYSTEM, raise_order(SYSTEM, truck, planned_for=TODAY, tasks=[due(truck)]), description="Grease", cost=70
    )
    return record_departure(SYSTEM, truck, departure="sold", left_on=day("2025-10-01"))


@pytest.mark.parametrize(("since", "km"), [(None, 3000), (day("2025-09-21"), 1000)])
def test_its_distance_ends_there(sold, since, km):
    assert reliability(SYSTEM, WHOLE_FLEET, since)[0].km == km


def test_a_later_cost_is_not_held_against_other_vehicles_distance(sold):
    other = make_vehicle("T2")
    fit(other, "2025-10-15", 0)
    read(other, "2025-11-01", 3000)
    whole, _groups = reliability(SYSTEM, WHOLE_FLEET, day("2025-10-10"))
    assert (whole.cost, whole.cost_left_out, whole.cost_rate) == (70, 70, None)
