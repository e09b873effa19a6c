"""The content security policy breaks no page in Chromium, and does stop what it should."""

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from tests.browser.conftest import page  # noqa: F401 - a fixture
from tests.browser.steps import button
from tests.site.conftest import world  # noqa: F401 - a fixture
from tests.site.routes import ROUTES

pytestmark = pytest.mark.browser

NOTE_VIOLATIONS = """addEventListener("securitypolicyviolation", (event) =>
    console.error(`Blocked by ${event.effectiveDirective} on ${location.pathname}`))"""


@pytest.fixture
def visit(live_server, world, admin, pages):  # noqa: F811
    """The administrator's cookie, and the pages. A plain form is left out if its template has been shown already."""
    client, addresses = pages(admin), {}
    for route in ROUTES:
        if route.method == "GET" and not route.name.startswith("api:"):
            response = client.get(route.url(world))
            if response.status_code == 200 and response["Content-Type"].startswith("text/html"):
                addresses.setdefault(response.templates[0].name, route.url(world))
    checklist = reverse("checklist", args=[world.shaft.pk]) + "?kind=major"
    public = [reverse("password-forgotten"), "/no-such-page/", reverse("sign-in")]
    return client.cookies["sessionid"].value, [*addresses.values(), checklist, *public]


def test_no_page_asks_for_what_the_policy_forbids(live_server, visit, page):  # noqa: F811
    (session, addresses), blocked = visit, []
    page.context.add_cookies([{"name": "sessionid", "value": session, "url": live_server.url}])
    page.add_init_script(NOTE_VIOLATIONS)
    page.on("console", lambda said: said.text.startswith("Blocked by") and blocked.append(said.text))
    assert len(addresses) > 60
    for address in addresses:
        page.goto(live_server.url + address)

    page.goto(live_server.url + reverse("api-reference"))
    page.locator("#operations-tag-depots").click()
    page.locator("#operations-depots-depots_list .opblock-summary-control").click()
    button(page, "Try it out").click()
    button(page, "Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text('"North"')
    assert blocked == []

    # The control, on a page that is not watched for errors.
    other = page.context.browser.new_page()
    other.goto(live_server.url + reverse("sign-in"))
    other.evaluate("document.body.append(Object.assign(document.createElement('script'), {text: 'window.ran = true'}))")
    assert other.evaluate("window.ran") is None
