"""What the benchmarks time is pinned here by its number of queries, which must not grow with the fleet."""

from functools import partial

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from maintenance.derive import rebuild
from maintenance.models import WorkOrder
from maintenance.orders.pdf.orders import work_orders_pdf
from maintenance.planning.services.planning import plan
from sizing.services.background import audit_fleet
from sizing.services.drivelines import revise
from tests.factories import SYSTEM, fit, make_shaft, make_vehicle, read, serve
from tests.maintenance.inspections.helpers import inspect
from tests.sizing.conversions.trucks import rigid

pytestmark = pytest.mark.slow


def queries_of(work):
    with CaptureQueriesContext(connection) as queries:
        work()
    return len(queries)


@pytest.fixture
def add(north):
    """Adds vehicles that have a history and a driveline, and are overdue."""

    def vehicles(*numbers):
        for number in numbers:
            vehicle = make_vehicle(f"V{number}", depot=north)
            shaft = make_shaft(f"V{number}-1", "spicer-slip-2035", flange="xs-150")
            inspect(fit(vehicle, "2024-01-10", shaft=shaft), on="2024-02-01", found={"paint": "fail"})
            serve(vehicle, "regrease", "2024-02-01", 5000)
            read(vehicle, "2025-10-01", 200_000)
            revise(SYSTEM, vehicle, data=rigid(), reason="Measured")
        return vehicle

    return vehicles


def test_the_main_pages_and_their_api_routes(add, manager, pages, api):
    vehicle, browser, program = add(1, 2), pages(manager), api(manager)
    urls = {
        browser: ["/overview/", "/due/", "/search/?q=v", vehicle.get_absolute_url(), reverse("board")],
        program: [
            *map(reverse, ["api:due-overview", "api:due-list"]),
            reverse("api:search", query={"q": "v"}),
            reverse("api:vehicles-detail", args=[vehicle.pk]),
            reverse("api:board", query={"depot": "North"}),
        ],
    }

    def visit(client, url):
        assert client.get(url).status_code == 200

    def counts():
        plan(SYSTEM)
        return {url: queries_of(partial(visit, client, url)) for client, own in urls.items() for url in own}

    few = counts()
    add(3, 4, 5)
    more = counts()
    assert [url for url in few if more[url] > few[url]] == []
    assert max(few.values()) <= 40


def test_work_on_the_whole_fleet(add):
    def counts():
        return {
            "plan": queries_of(partial(plan, SYSTEM)),
            "rebuild": queries_of(rebuild),
            "audit": queries_of(partial(audit_fleet, SYSTEM)),
            "print": queries_of(partial(work_orders_pdf, list(WorkOrder.objects.all()), "https://book.example")),
        }

    add(1)
    plan(SYSTEM)
    add(2)
    few = counts()
    add(3, 4, 5)
    assert counts() == few


def test_one_reading_and_one_signed_inspection(add):
    def counts(vehicle):
        shaft = vehicle.installations.get(removed_on=None).shaft
        return queries_of(partial(read, vehicle, "2025-11-01", 210_000)), queries_of(partial(inspect, shaft))

    few = counts(add(1))
    old = add(2, 3)
    for month in range(1, 10):
        read(old, f"2025-{month:02}-01", 100_000 + 10_000 * month)
    assert counts(old) == few
