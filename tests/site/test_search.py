"""The search box and the lists' Find boxes."""

import unicodedata

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from fleet.models import Vehicle
from fleet.queries.index import answering_to
from tests.factories import fit, make_user, make_vehicle
from tests.maintenance.inspections.helpers import inspect


@pytest.mark.parametrize(
    ("stored", "typed"),
    [
        ("Łódź 12", "łódź"),
        ("łódź 12", "ŁÓDŹ"),
        ("GÖ-AB 12", "ö"),
        ("GÖ-AB 12", unicodedata.normalize("NFD", "gö")),
        ("ΟΔΟΣ 7", "οδος"),
        ("Straße 1", "STRAẞE"),
        ("Москва", "МОСКВА"),  # noqa: RUF001
    ],
)
def test_capitals_make_no_difference_in_any_alphabet(truck, admin, pages, api, stored, typed):
    vehicle = make_vehicle("V1", registration=stored)
    assert pages(admin).get(reverse("search"), {"q": typed}).url == vehicle.get_absolute_url()
    assert [each["vehicle"] for each in api(admin).get("/api/v1/search/", {"q": typed}).json()["vehicles"]] == ["V1"]
    assert list(pages(admin).get(reverse("vehicles"), {"q": typed}).context["page"]) == [vehicle]
    assert {each["vehicle"] for each in api(admin).get("/api/v1/due/", {"q": typed}).json()["results"]} == {"V1"}


@pytest.mark.parametrize("mark", "*?[]^%_.\\(|$-'")
def test_a_mark_stands_only_for_itself(db, mark):
    vehicle = make_vehicle("V1", make=f"Ö{mark}Ł")
    make_vehicle("V2", make="ÖxŁ")
    assert list(Vehicle.objects.filter(make__icontains=f"ö{mark}ł")) == [vehicle]


def test_a_user_name_is_taken_in_every_case_but_only_as_a_whole(db):
    make_user("viewer", username="Łukasz")
    with pytest.raises(ValidationError, match="There is already a user"):
        make_user("viewer", username="łukasz")
    assert make_user("viewer", username="łuk").pk


def test_a_tracker_is_known_in_every_case(truck):
    vehicle = make_vehicle("V1", telematics_id="ŁÓDŹ-7")
    assert list(answering_to(Vehicle.objects.all(), ["łódź 7"])) == [vehicle]


def test_an_inspection_is_found_by_its_number_at_ones_own_depots(truck, planner, outsider, pages, api):
    inspection = inspect(fit(truck))
    for typed in (inspection.number, f" in {inspection.pk}"):
        assert pages(planner).get(reverse("search"), {"q": typed}).url == inspection.get_absolute_url()
    for user, found in ((planner, [inspection.number]), (outsider, [])):
        answer = api(user).get("/api/v1/search/", {"q": inspection.number}).json()
        assert [each["number"] for each in answer["inspections"]] == found


def test_an_inspection_is_listed_beside_a_vehicle_of_the_same_number(truck, admin, pages):
    inspection = inspect(fit(truck))
    vehicle = make_vehicle(inspection.number)
    page = pages(admin).get(reverse("search"), {"q": inspection.number}).text
    assert (inspection.get_absolute_url() in page, vehicle.get_absolute_url() in page) == (True, True)
