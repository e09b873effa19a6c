import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from maintenance.planning.services.planning import plan
from tests.factories import SYSTEM, fit, load, make_user, make_vehicle, read, serve
from tests.maintenance.inspections.helpers import inspect
from tests.site.routes import ROUTES

LISTS = [route for route in ROUTES if route.method == "GET" and not route.subject]


def test_no_list_makes_more_queries_for_more_rows(world, admin, north, pages):
    client = pages(admin)

    def counts():
        found = {}
        for route in LISTS:
            with CaptureQueriesContext(connection) as queries:
                client.get(route.url(world))
            found[route.name] = len(queries)
        return found

    few = counts()
    for number in range(4):
        vehicle = make_vehicle(f"V{number}", depot=north)
        inspect(fit(vehicle, "2024-01-10"), found={"tube": "fail"})
        serve(vehicle, "minor", "2024-02-01", 5000)
        read(vehicle, "2024-02-02", 900_000)
        make_user("viewer", north, username=f"user{number}")
    plan(SYSTEM)
    assert [name for name, count in counts().items() if count > few[name]] == []
    assert few.pop("overview") <= 50  # It counts some twenty lists.
    assert max(few.values()) <= 30


def test_every_column_that_offers_to_sort_does_and_every_list_exports(world, admin, pages):
    client = pages(admin)
    for route in LISTS:
        url = route.url(world)
        page = client.get(url).text
        for key in re.findall(r'href="\?sort=(\w+)"', page):
            assert 'aria-sort="descending"' in client.get(url, {"sort": f"-{key}"}).text, (route, key)
        if "export=csv" in page:
            assert client.get(url, {"export": "csv"}).getvalue().count(b"\n") > 1, route
            assert client.get(url, {"export": "xlsx"}).getvalue().startswith(b"PK"), route


def test_filters_sorting_paging_and_export_work_together(north, admin, pages, api):
    rows = "\n".join(f"V{number:02},{'site' if number < 55 else 'coach'}" for number in range(60))
    load("vehicles", f"vehicle,duty_class\n{rows}")
    query = {"duty_class": "site", "sort": "-key"}
    page = pages(admin).get(reverse("vehicles"), query | {"page": 2}).context["page"]
    assert [str(vehicle) for vehicle in page] == ["V04", "V03", "V02", "V01", "V00"]
    assert pages(admin).get(reverse("vehicles"), query | {"export": "csv"}).getvalue().count(b"\nV") == 55
    answer = api(admin).get("/api/v1/vehicles/", {"duty_class": "coach", "page_size": 3}).json()
    assert [row["vehicle"] for row in answer["results"]] == ["V55", "V56", "V57"]
    assert "page=2" in answer["next"]


def test_a_filter_that_makes_no_sense_shows_a_message_and_no_rows(truck, planner, pages):
    page = pages(planner).get(reverse("due"), {"status": "late"})
    assert (list(page.context["page"]), "valid choice" in page.text) == ([], True)


def test_an_empty_installation_says_what_to_do_next(admin, pages):
    for name in ("overview", "due", "vehicles", "shafts"):
        assert "Import your fleet list" in pages(admin).get(reverse(name)).text


@pytest.mark.parametrize(
    ("role", "page"),
    [("manager", "/overview/"), ("planner", "/due/"), ("technician", "/today/"), ("engineer", "/conversions/")],
)
def test_each_role_lands_on_its_own_page(north, pages, role, page):
    assert pages(make_user(role)).get("/").url.startswith(page)


def test_one_box_finds_a_fleet_number_plate_vin_serial_or_work_order(north, planner, pages):
    vehicle = make_vehicle("Bus-7", depot=north, registration="LX21 ABC", vin="WDB9634031L987654")
    shaft = fit(vehicle, "2024-01-10", shaft=None)
    (order,) = plan(planner).raised
    for text, record in [("lx21abc", vehicle), ("1L98765", vehicle), (shaft.serial, shaft), (order.number, order)]:
        assert pages(planner).get(reverse("search"), {"q": text}).url == record.get_absolute_url()
    assert list(pages(planner).get(reverse("search"), {"q": "bus-7"}).context["vehicles"].rows) == [vehicle]


def test_users_text_stays_text(north, admin, pages):
    vehicle = make_vehicle("<b>V</b>", make="<b>make</b>")
    fit(vehicle, "2024-01-10")
    (order,) = plan(SYSTEM).raised
    for url in (vehicle.get_absolute_url(), order.get_absolute_url(), *map(reverse, ["due", "shafts", "audit"])):
        page = pages(admin).get(url).text
        assert ("<b>" in page, "&lt;b&gt;" in page) == (False, True), url
