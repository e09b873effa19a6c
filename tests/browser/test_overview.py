"""The manager's pages in a real browser."""

import re

import pytest
from django.conf import settings
from playwright.sync_api import expect

from maintenance.reports.queries.overview import TILES
from tests.browser.steps import button, fits_the_screen, link
from tests.factories import pdf_pages
from tests.maintenance.reports.helpers import SELECTIONS, troubled_fleet

pytestmark = pytest.mark.browser

# Each link is followed by the browser itself, with its session, and without drawing a hundred pages.
FIGURES_AND_LISTS = """async () => {
  const found = [];
  for (const link of document.querySelectorAll(".tiles a, .trend tbody tr:first-child a")) {
    const list = new DOMParser().parseFromString(await (await fetch(link.href)).text(), "text/html");
    const pager = list.querySelector("#results .pager span");
    const count = pager ? pager.textContent.split(" of ")[1] : list.querySelector("#results .empty") && "0";
    const errors = list.querySelectorAll("#results .error").length;
    found.push([link.href, (link.querySelector("strong") ?? link).textContent, errors ? "error" : count]);
  }
  return found;
}"""


@pytest.fixture
def overview(transactional_db, north, south, admin, pages, live_server, monkeypatch, request):
    troubled_fleet(north, south)
    session = pages(admin).cookies[settings.SESSION_COOKIE_NAME]
    page = request.getfixturevalue("page")  # Only now: Django refuses queries beside Playwright's event loop.
    page.context.add_cookies([{"name": session.key, "value": session.value, "url": live_server.url}])
    page.goto(f"{live_server.url}/overview/")
    return page


def choose(page, selection):
    for name in ("depot", "operator", "duty_class"):
        value = selection.get(name, "")
        if page.locator(f".filters [name={name}]").input_value() != value:
            page.locator("#results").evaluate("results => results.dataset.old = true")
            page.locator(f".filters [name={name}]").select_option(value)
            expect(page.locator("#results[data-old]")).to_have_count(0)


def test_every_figure_leads_to_a_list_of_that_length_under_each_filter_and_a_report_follows(overview):
    page, seen = overview, []
    for selection in SELECTIONS:
        choose(page, selection)
        found = page.evaluate(FIGURES_AND_LISTS)
        assert len(found) == len(TILES) + 4  # The last month of the trend has one figure for each standing.
        assert [(url, figure) for url, figure, _count in found] == [(url, count) for url, _figure, count in found]
        seen.append([int(figure) for _url, figure, _count in found])
    whole, *parts = seen
    assert [part[0] for part in seen] == [16, 8, 8, 8, 4]
    # Otherwise a list that ignored a filter, or a figure that was always zero, would pass.
    assert all(0 < some < every for part in parts for some, every in zip(part, whole, strict=True) if every)
    assert sum(map(bool, whole)) >= 20

    page.locator(".tiles a", has_text="Out of service").click()
    expect(page.locator("tbody tr")).to_have_count(1)
    expect(page.get_by_label("Operator")).to_have_value("Smith & Sons")
    page.go_back()
    page.set_viewport_size({"width": 360, "height": 740})
    expect(page.locator(".verdict")).to_contain_text(re.compile(r"25\s%"))
    assert fits_the_screen(page)
    link(page, "Compliance report").click()
    button(page, "Make the report").click()
    link(page, "See the result").click()
    assert fits_the_screen(page)
    with page.expect_download() as download:
        link(page, "Download PDF").click()
    assert (
        "North, Smith & Sons, Long distance · 1 Oct 2025 to 31 Oct 2025"
        in pdf_pages(download.value.path().read_bytes())[0]
    )
