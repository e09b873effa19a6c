"""The rule for typed numbers. tests/browser/test_figures.py puts the same table to the script."""

import json
from decimal import Decimal
from pathlib import Path

import pytest
from django import forms
from hypothesis import given
from hypothesis import strategies as st
from rest_framework import serializers

from catalog.rules.ranges import COST, ODOMETER, SPEED, Range
from core.api import base as api
from core.units import figures, notation
from core.units.distances import DistanceField

TABLE = json.loads(Path(__file__).with_name("figures.json").read_text(encoding="utf-8"))
RANGES = {name: Range(**ends) for name, ends in TABLE["ranges"].items()}


def form_with(field, *args, **kwargs):
    return type("Form", (forms.Form,), {"x": field})(*args, **kwargs)


@pytest.mark.parametrize(("quantity", "typed", "expected"), [case for case in TABLE["cases"] if case[1]])
def test_a_field_follows_the_table(quantity, typed, expected):
    form = form_with(figures.FigureField(RANGES[quantity]), {"x": typed})
    if isinstance(expected, list):
        assert f"could mean {expected[0]} or {expected[1]}." in form.errors["x"][0]
    elif isinstance(expected, str):
        assert form.has_error("x", expected)
    else:
        assert (form.errors, form.cleaned_data) == ({}, {"x": expected})
    assert form["x"].value() == typed


@given(st.integers(-(10**8), 10**8), st.integers(0, 7), st.sampled_from(list(RANGES.values())))
def test_what_is_written_is_read_as_the_same_number(digits, decimals, allowed):
    number = digits / 10**decimals
    assert figures.read_figure(figures.write_figure(number, allowed), allowed) == number


@pytest.mark.parametrize(("initial", "shown"), [(3000.0, "3000"), (12.125, "12.1250"), ("12.125", "12.1250")])
def test_a_value_from_a_record_or_a_link_can_be_sent_back_untouched(initial, shown):
    assert form_with(figures.FigureField(SPEED), initial={"x": initial})["x"].value() == shown
    assert figures.FigureField(SPEED).clean(shown) == float(initial)


def test_whole_numbers_and_money_follow_the_rule():
    assert figures.WholeNumberField(Range(100, 100_000)).clean("12,500") == 12_500
    assert figures.MoneyField(COST, decimal_places=2).clean("5.090,50") == Decimal("5090.50")
    with pytest.raises(forms.ValidationError, match="whole number"):
        figures.WholeNumberField(Range(1, 600)).clean("2,5")


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("1 000,5", 1610.15),
        ("1000 mi", 1609.34),
        ("1000 km", 1000),
        ("120,000", "could mean 120000 or 120."),
        ("7000000", "0 to 6,213,712 mi"),
    ],
)
def test_miles_are_read_by_the_rule_and_then_converted(typed, expected):
    with notation.using(notation.Notation(notation.DistanceUnit.MILES)):
        form = form_with(DistanceField(ODOMETER, label="Odometer"), {"x": typed})
        assert form.cleaned_data["x"] == expected if form.is_valid() else expected in form.errors["x"][0]


@pytest.mark.parametrize(
    ("typed", "expected"), [("14 17,5", [14, 17.5]), ("14, 25", [14, 25]), ("14;25", [14, 25]), ("0,5", [0.5])]
)
def test_a_list_of_figures(typed, expected):
    assert figures.FigureListField(Range(0, 100)).clean(typed) == expected


def test_a_lone_comma_in_a_list_could_part_two_figures():
    with pytest.raises(forms.ValidationError, match=r"14\.25, or 14 and 25"):
        figures.FigureListField(Range(0, 100)).clean("14,25")


@pytest.mark.parametrize(
    ("sent", "expected"), [(3, 3), (1.125, 1.125), ("1.125", 1.125), ("1e-05", 0.00001), ("0,15", 0.15)]
)
def test_the_api_takes_numbers_and_plain_decimals_as_programs_write_them(sent, expected):
    assert api.ApiFigureField().run_validation(sent) == expected


@pytest.mark.parametrize("sent", ["3,000", "nan", "1e999", "1_000", float("inf"), True, [1]])
def test_the_api_refuses_what_is_no_certain_number(sent):
    with pytest.raises(serializers.ValidationError):
        api.ApiFigureField().run_validation(sent)
