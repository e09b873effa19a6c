"""Axe over one page of each kind, and a task done without a pointer."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.conf import settings
from django.urls import reverse
from playwright.sync_api import expect

from maintenance.models import WorkOrder
from maintenance.planning.services.planning import plan
from tests.browser.steps import button, fits_the_screen, link
from tests.factories import SYSTEM, fit, make_vehicle
from tests.maintenance.inspections.helpers import inspect

pytestmark = pytest.mark.browser

DESK, PHONE = {"width": 1366, "height": 768}, {"width": 390, "height": 844}


@pytest.fixture
def vehicle(transactional_db, north):
    """Overdue, worn and on an order. Beside it is one that is out of service."""
    worn, damaged = (make_vehicle(number, depot=north) for number in ("W1", "D1"))
    inspect(fit(worn, "2023-01-10"), "major", {"spline_backlash": 0.15}, on="2024-01-02", odometer_km=100)
    inspect(fit(damaged, "2025-01-10"), found={"tube": "fail"})
    plan(SYSTEM)
    return worn


@pytest.fixture
def signed_in(admin, pages, live_server, request):
    """Call it after the last query: Django refuses them beside Playwright's event loop."""

    def start():
        session = pages(admin).cookies[settings.SESSION_COOKIE_NAME]
        page = request.getfixturevalue("page")
        page.context.add_cookies([{"name": session.key, "value": session.value, "url": live_server.url}])
        return page

    return start


def grave_violations(page):
    found = Axe().run(page).response["violations"]
    return [(each["id"], each["nodes"][0]["html"]) for each in found if each["impact"] in ("serious", "critical")]


def tab_to(page, target):
    element = target.element_handle()
    for _press in range(80):
        page.keyboard.press("Tab")
        if element.evaluate("target => target === document.activeElement"):
            expect(target).to_have_css("outline-style", "solid")
            return
    pytest.fail(f"The Tab key does not reach {target}")


def press(page, target):
    tab_to(page, target)
    page.keyboard.press("Enter")


def test_axe_finds_nothing_grave_on_any_kind_of_page(vehicle, signed_in, live_server):
    shaft = vehicle.installations.get(removed_on=None).shaft
    visits = [
        (DESK, reverse("overview")),
        (DESK, reverse("shafts")),
        (DESK, reverse("board", query={"depot": vehicle.depot_id})),
        (DESK, reverse("import")),
        (DESK, reverse("calculator", args=["tube"])),
        (PHONE, reverse("orders")),
        (PHONE, shaft.get_absolute_url()),
        (PHONE, reverse("vehicle-fit", args=[vehicle.pk])),
        (PHONE, reverse("checklist", args=[shaft.pk], query={"kind": "major"})),
    ]
    page, found = signed_in(), {}
    for size, path in visits:
        page.set_viewport_size(size)
        assert page.goto(live_server.url + path).ok
        expect(page.locator("h1")).to_be_visible()
        assert fits_the_screen(page), path
        found[path] = grave_violations(page)
    page.context.clear_cookies()
    page.goto(live_server.url + reverse("sign-in"))
    found["sign-in"] = grave_violations(page)
    assert {path: violations for path, violations in found.items() if violations} == {}

    # The control: axe does run under the site's security policy.
    page.locator("label").first.evaluate("label => label.remove()")
    assert [rule for rule, _html in grave_violations(page)] == ["label"]


def test_a_work_order_is_found_and_completed_by_keyboard_alone(vehicle, signed_in, live_server):
    number = WorkOrder.objects.get(vehicle=vehicle).number
    page = signed_in()
    page.set_viewport_size(PHONE)
    page.goto(live_server.url)
    press(page, button(page, "Menu"))
    press(page, link(page, "Work orders"))

    # Folded filters say what they leave out, and hold the sorting that a phone has no column heads for.
    filters = page.locator(".filters summary")
    expect(filters).to_have_text("Filters Status: Open")
    press(page, filters)
    expect(page.locator("thead").get_by_role("link", name="Planned for")).to_be_visible()
    tab_to(page, page.get_by_label("Find"))
    page.keyboard.type("W1")
    expect(page.locator("tbody tr")).to_have_count(1)
    expect(filters).to_have_text("Filters Find: W1 · Status: Open")
    press(page, link(page, number))
    press(page, link(page, "Complete"))

    tab_to(page, page.get_by_label("Odometer"))
    page.keyboard.type("-5\n")
    expect(page.locator("[aria-invalid=true]")).to_be_focused()
    page.keyboard.press("ControlOrMeta+A")
    page.keyboard.type("1200\n")
    expect(page.locator("h1")).to_have_text(f"{number} Done")
