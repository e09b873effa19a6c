"""The meters in a vehicle file that does not say when they were read."""

from datetime import timedelta

import pytest

from core.importing.exports import run_export
from fleet.models import Reading
from shaftbook.transfer import IMPORTERS
from tests.factories import SYSTEM, TODAY, day, fresh, load, read, serve


def list_meters(km=120_000, hours=""):
    return load("vehicles", f"vehicle,odometer_km,hours\nT1,{km},{hours}")


@pytest.mark.parametrize("file_comes_first", [True, False])
def test_it_yields_to_a_dated_reading(truck, file_comes_first):
    read(truck, "2025-09-01", 110_000)
    steps = [list_meters, lambda: read(truck, "2025-10-30", 125_000)]
    for step in steps if file_comes_first else reversed(steps):
        step()
    assert (fresh(truck).odometer_km, Reading.objects.get(source="undated").km_verdict) == (125_000, "held")


@pytest.mark.parametrize("file_comes_first", [True, False])
def test_a_value_that_was_read_earlier_keeps_that_date(truck, file_comes_first):
    steps = [list_meters, lambda: read(truck, "2025-09-01", 120_000)]
    for step in steps if file_comes_first else reversed(steps):
        step()
    assert fresh(truck).km_read_on == day("2025-09-01")


def test_the_same_value_on_a_later_day_is_no_news(truck, clock):
    list_meters(hours=3000)
    clock.shift(timedelta(days=10))
    read(truck, "2025-11-08", 121_000)
    assert list_meters(hours=3000).counts["unchanged"] == 1
    list_meters(hours=3050)
    assert list(Reading.objects.filter(source="undated").values_list("odometer_km", "hours")) == [
        (None, 3050),
        (120_000, 3000),
    ]


def test_a_service_with_the_same_value_has_a_dated_reading_of_its_own(truck):
    list_meters()
    assert serve(truck, "regrease", str(TODAY), 120_000).reading.source == "service"


def test_an_export_read_later_does_not_give_it_a_date(truck):
    list_meters()
    files = [(kind, run_export(SYSTEM, IMPORTERS[kind], "csv")) for kind in ("vehicles", "readings")]
    read(truck, "2025-10-30", 125_000)
    for file in files:
        load(*file)
    assert list(Reading.objects.values_list("source", "km_verdict")) == [("undated", "held"), ("typed", "believed")]
