import re
from datetime import timedelta
from html import unescape

import pytest
from django.urls import reverse

from catalog.models import Product
from fleet.queries.selection import WHOLE_FLEET, Selection
from fleet.services.installations import fit_shaft, remove_shaft
from fleet.services.vehicles import change_vehicle, record_departure
from maintenance.inspections.queries.wear import near_the_limit
from maintenance.inspections.services.signing import void_inspection
from maintenance.reports.queries.overview import TILES, overview
from maintenance.reports.queries.vehicle_status import StatusCounts, trend, vehicles_with_status
from maintenance.reports.services import trend as trend_service
from maintenance.reports.services.trend import refresh_trend
from tests.factories import SYSTEM, TODAY, day, fit, fresh, make_vehicle, read, serve
from tests.maintenance.inspections.helpers import inspect, repair
from tests.maintenance.reports.helpers import SELECTIONS, troubled_fleet


def test_each_figure_is_the_count_of_its_list_for_a_user_of_one_depot_and_in_the_api(north, south, manager, pages, api):
    troubled_fleet(north, south)
    client = pages(manager)
    page = client.get(reverse("overview")).text
    tiles = re.findall(r'<a href="([^"]+)"[^>]*><strong>(\d+)</strong>', page)
    answer = api(manager).get("/api/v1/due/overview/").json()
    assert [int(figure) for _url, figure in tiles] == [answer[tile.name] for tile in TILES]
    assert (answer["vehicles"], answer["vehicles_up_to_date"], answer["share_up_to_date"]) == (8, 2, 25)
    assert answer["trend"][-1] == {
        "day": "2025-10-31",
        "vehicles": 8,
        "ok": 4,
        "overdue": 2,
        "unknown": 2,
        "out_of_service": 0,
        "share_up_to_date": 50,
    }
    assert "Down 25 points" in page
    for url, figure in tiles:
        assert client.get(unescape(url)).context["page"].paginator.count == int(figure), url
    assert api(manager).get("/api/v1/due/overview/", SELECTIONS[-1]).json()["vehicles"] == 4
    assert api(manager).get("/api/v1/due/overview/", {"depot": "South"}).status_code == 400


def test_nothing_unknown_is_up_to_date(north):
    sound, unread, bare, half = (make_vehicle(name) for name in ("sound", "unread", "bare", "half"))
    make_vehicle("no-record", in_service=day("2025-10-01"))
    fit(sound, "2025-10-01")
    fit(unread, "2025-10-01", km=None)
    fit(bare, "2025-10-01", removed_on=day("2025-10-02"))
    serve(half, "regrease", "2025-10-01", 1000)
    assert {str(each): each.standing for each in vehicles_with_status(SYSTEM)} == {
        "sound": "ok",
        "unread": "unknown",
        "bare": "out-of-service",
        "half": "unknown",
        "no-record": "unknown",
    }
    assert overview(SYSTEM).share_up_to_date == 20
    refresh_trend()
    assert trend(SYSTEM, WHOLE_FLEET)[-1] == StatusCounts(day("2025-10-31"), ok=1, unknown=3, out_of_service=1)


def test_the_verdict_follows_the_worst_figure(truck, manager, pages, clock):
    def verdict(**query):
        return re.search(r'<h2 class="badge \w+">([^<]+)', pages(manager).get(reverse("overview"), query).text)[1]

    assert verdict() == "Not known to be in order"
    assert verdict(duty_class="coach") == "No vehicle matches"
    fit(truck, "2025-11-01")
    assert verdict() == "In order"
    clock.shift(timedelta(days=40))
    assert verdict() == "In order, with things to look at"  # Its meter is silent.
    clock.shift(timedelta(days=330))
    assert verdict() == "Not in order"


def test_a_filter_that_makes_no_sense_shows_no_figures(truck, manager, pages):
    page = pages(manager).get(reverse("overview"), {"duty_class": "tram"}).text
    assert ("valid choice" in page, "<strong>" in page) == (True, False)


def test_the_trend_follows_late_entries_and_the_fleet_as_it_was(truck, clock):
    def months():
        refresh_trend()
        return "".join("+" if each.ok else "!" if each.overdue else "?" for each in trend(SYSTEM, WHOLE_FLEET))

    change_vehicle(SYSTEM, truck, in_service=day("2020-01-01"))
    assert months() == "?" * 12  # From the end of November 2024.
    assert refresh_trend() == 0
    fit(truck, "2025-01-10")
    read(truck, "2025-06-30", 50_001)
    assert months() == "??+++++!!!!!"
    serve(truck, "regrease", "2025-08-31", 60_000)
    assert months() == "??+++++!!+++"
    record_departure(SYSTEM, truck, departure="sold", left_on=day("2025-10-31"))
    assert months() == "??+++++!!++"
    clock.shift(timedelta(days=30))
    assert months() == "?+++++!!++"


def test_a_change_while_the_trend_is_worked_out_is_not_lost(truck, monkeypatch):
    read_history = trend_service.vehicle_replays

    def interrupted(vehicles):
        found = read_history(vehicles)
        fit(truck, "2025-01-10")
        return found

    with monkeypatch.context() as patch:
        patch.setattr(trend_service, "vehicle_replays", interrupted)
        refresh_trend()
    assert (refresh_trend(), trend(SYSTEM, WHOLE_FLEET)[-1].ok) == (1, 1)


@pytest.mark.parametrize(
    ("limit", "mm", "is_listed"),
    [(None, 0.13, False), (None, 0.14, True), (None, 0.18, True), (0.34, 0.27, False), (0.34, 0.28, True)],
)
def test_a_shaft_is_near_its_limit_from_where_its_checklist_warns(truck, limit, mm, is_listed):
    Product.objects.update(backlash_limit_mm=limit)
    inspection = inspect(fit(truck), "major", {"spline_backlash": mm})
    assert near_the_limit(SYSTEM).exists() == is_listed == (inspection.outcome != "pass")


def test_only_the_last_measurement_since_any_repair_counts(truck):
    shaft = fit(truck)
    inspect(shaft, "major", {"spline_backlash": 0.15}, on="2025-05-01")
    slip = inspect(shaft, "major", {"spline_backlash": 0.05}, on="2025-06-01")
    assert not near_the_limit(SYSTEM)
    void_inspection(SYSTEM, slip, reason="Wrong shaft")
    assert [each.backlash_mm for each in near_the_limit(SYSTEM)] == [0.15]
    repair(shaft, on="2025-07-01")
    assert not near_the_limit(SYSTEM)


def test_a_defect_counts_where_its_shaft_is_now(truck, north, south):
    def counts():
        selections = (Selection(north), Selection(south), Selection(duty_class="long-distance"))
        return [overview(SYSTEM, each).open_defects for each in selections]

    shaft = fit(truck)
    inspect(shaft, found={"paint": "fail"}, on="2025-10-01")
    remove_shaft(SYSTEM, shaft, removed_on=day("2025-10-02"))
    assert counts() == [1, 0, 1]
    fit_shaft(SYSTEM, fresh(shaft), make_vehicle("C1", "coach", depot=south), installed_on=TODAY)
    assert counts() == [0, 1, 0]


def test_the_vehicle_list_shows_and_finds_what_is_out_of_service(truck, north, manager, pages, api):
    make_vehicle("T2", depot=north)
    inspect(fit(truck), found={"tube": "fail"})
    assert pages(manager).get(reverse("vehicles")).text.count('<span class="badge fail">Out of service') == 1
    found = api(manager).get("/api/v1/vehicles/", {"attention": "out-of-service"}).json()["results"]
    assert [each["vehicle"] for each in found] == ["T1"]


def test_a_chart_needs_no_style_attribute_and_keeps_its_text(truck, manager, pages):
    fit(truck)
    refresh_trend()
    chart = re.search(r"<svg.*</svg>", pages(manager).get(reverse("overview")).text, re.DOTALL)[0]
    assert ("style=" in chart, " id=" in chart, "Up to date</text>" in chart) == (False, False, True)
