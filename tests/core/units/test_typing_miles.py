"""A mile is 1.609344 km exactly."""

import html
import re

import pytest
from django.urls import reverse
from hypothesis import given
from hypothesis import strategies as st

from core.units import notation
from core.units.notation import DistanceUnit, Notation
from fleet.forms.readings import ReadingForm
from maintenance.models import IntervalOverride
from tests.factories import TODAY, everything, fit, read

MILES = Notation(DistanceUnit.MILES)
FIGURES = st.integers(0, 500_000_000).map(lambda hundredths: hundredths / 100)


def shown(km):
    return ReadingForm(initial={"odometer_km": km})["odometer_km"].value()


def cleaned(typed, initial=None):
    form = ReadingForm({"odometer_km": typed, "date": TODAY}, initial={"odometer_km": initial})
    assert form.is_valid()
    return form.cleaned_data["odometer_km"]


def as_filled(page):
    found = re.findall(r'<input type="\w+" name="(\w+)" value="([^"]*)"', page.text)
    return {name: html.unescape(value) for name, value in found}


@given(FIGURES)
def test_a_figure_that_is_left_alone_is_stored_as_it_was(km):
    with notation.using(MILES):
        assert cleaned(shown(km), km) == km


@given(FIGURES)
def test_a_figure_comes_back_as_it_was_typed(miles):
    with notation.using(MILES):
        assert float(shown(cleaned(miles))) == miles


def test_miles_are_stored_as_km(truck, american, pages):
    url = reverse("reading-add", args=[truck.pk])
    assert "Odometer (mi)" in pages(american).get(url).text
    pages(american).post(url, {"date": TODAY, "odometer_km": "10000", "hours": "50"})
    assert truck.readings.values_list("odometer_km", "hours").get() == (16_093.44, 50)


def test_a_form_that_is_saved_unchanged_changes_nothing(truck, american, pages):
    installation = fit(truck, km=100_001).installation
    client, url = pages(american), reverse("installation-correct", args=[installation.pk])
    filled, before = as_filled(client.get(url)), everything()
    assert filled["installed_km"] == "62137.74"
    assert client.post(url, filled | {"position": "rear"}).status_code == 302
    assert everything() == before


def test_correcting_the_hours_leaves_the_odometer(truck, american, pages):
    reading = read(truck, "2025-10-01", 100_003, 10)
    url = reverse("reading-correct", args=[reading.pk])
    pages(american).post(url, as_filled(pages(american).get(url)) | {"hours": 11, "reason": "Misread"})
    assert truck.readings.values_list("odometer_km", "hours").get(voided_at=None) == (100_003, 11)


def test_a_form_counts_in_the_unit_that_it_was_opened_in(truck, american, pages):
    given = {"date": TODAY, "odometer_km": "10000", "odometer_km_unit": "km"}
    pages(american).post(reverse("reading-add", args=[truck.pk]), given)
    assert truck.readings.get().odometer_km == 10_000


@pytest.mark.parametrize("typed", ["abc", "nan", "1.7e308", "-5"])
def test_a_refused_figure_stays_as_it_was_typed(truck, american, pages, typed):
    page = pages(american).post(reverse("reading-add", args=[truck.pk]), {"date": TODAY, "odometer_km": typed})
    assert (list(page.context["form"].errors), as_filled(page)["odometer_km"]) == (["odometer_km"], typed)


@pytest.mark.parametrize(("meter", "stored"), [("km", 1609.34), ("hours", 1000)])
def test_a_replaced_hour_meter_is_not_converted(truck, american, pages, meter, stored):
    given = {"meter": meter, "date": TODAY, "old_value": 1000, "new_value": 0}
    pages(american).post(reverse("meter-replace", args=[truck.pk]), given)
    assert truck.meter_replacements.get().old_value == stored


def test_an_interval_in_miles_is_stored_in_whole_km_and_reads_as_typed(truck, american, pages):
    client = pages(american)
    client.post(reverse("vehicle-override", args=[truck.pk]), {"kind": "regrease", "km": 15_000, "reason": "Manual"})
    assert IntervalOverride.objects.get().km == 24_140
    assert "15,000\xa0mi" in client.get(reverse("intervals")).text
