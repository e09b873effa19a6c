import pytest
from django.core.exceptions import PermissionDenied

from maintenance.schedule.services.overrides import set_override, withdraw_override
from tests.factories import day, due, fit, load, make_shaft, refused


def test_the_most_specific_applies_and_replaces_the_whole_cell(truck, admin):
    shaft = fit(truck)
    subjects = {9: {"duty_class": "long-distance"}, 6: {"vehicle": truck}, 3: {"shaft": shaft}}
    made = []
    for months, subject in subjects.items():
        made.append(set_override(admin, kind="regrease", months=months, reason="Salt", **subject))
        assert (due(truck).interval_months, due(truck).due_km) == (months, None)
    assert due(truck).interval_source == "Override for this shaft: Salt"
    for months in (6, 9, 12):
        withdraw_override(admin, made.pop())
        assert due(truck).interval_months == months


@pytest.mark.parametrize(
    ("values", "field", "words"),
    [
        ({"km": 0}, "km", "above zero"),
        ({"km": 5000, "months": 0}, "months", "above zero"),
        ({"hours": -1}, "hours", "above zero"),
        ({}, "months", "at least one"),
        ({"km": 5000, "reason": " "}, "reason", "reason"),
    ],
)
def test_bad_input_is_refused(truck, manager, values, field, words):
    with refused(field, words):
        set_override(manager, vehicle=truck, kind="minor", **{"reason": "Salt"} | values)


def test_a_manager_of_one_depot_cannot_change_a_whole_class(manager):
    with pytest.raises(PermissionDenied):
        set_override(manager, duty_class="site", kind="minor", months=3, reason="Dust")


def test_changing_a_products_own_interval_moves_the_due_date_at_once(truck):
    product = "code,maker,name,source,regrease_months\nown-1,Own,Own shaft,Its data sheet,%s"
    load("products", product % 4)
    fit(truck, "2025-01-10", shaft=make_shaft("S", "own-1"))
    assert (due(truck).due_date, due(truck).interval_source) == (day("2025-05-10"), "Its data sheet")
    load("products", product % 2)
    assert due(truck).due_date == day("2025-03-10")
