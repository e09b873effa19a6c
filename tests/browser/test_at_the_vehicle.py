"""A technician on a phone 360 px wide, against `shaftbook serve`."""

import json
import re
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace
from urllib.request import Request, urlopen

import pytest
from playwright.sync_api import expect

from tests.browser.steps import button, fits_the_screen, link
from tests.factories import picture

pytestmark = pytest.mark.browser


@pytest.fixture
def workshop(page, site):
    """Bus B1 with shaft S1, whose regrease is overdue. The technician is signed in."""
    fitted = datetime.now(UTC).date() - timedelta(days=100)
    (site.folder / "shafts.csv").write_text(
        f"serial,product,flange,vehicle,installed_on,installed_km\nS1,spicer-slip-2055,xs-180,B1,{fitted},1000"
    )
    site.run("import", "shafts", "shafts.csv", "--add-vehicles", "--set", "duty_class=city-bus")
    added = site.run("user", "add", "technician", "--role", "technician", "--token").stdout
    with site.serving() as server:

        def api(path, **posted):
            headers = {"Authorization": f"Bearer {added.split()[-1]}", "Content-Type": "application/json"}
            request = Request(f"{server.url}/api/v1/{path}", json.dumps(posted).encode() if posted else None, headers)
            with urlopen(request) as answer:
                return json.load(answer).get("results")

        def sign_in():
            page.get_by_label("User name").fill("technician")
            page.get_by_label("Password").fill(re.search(r"Password: (\S+)", added)[1])
            button(page, "Sign in").click()

        page.set_viewport_size({"width": 360, "height": 740})
        page.goto(server.url)
        sign_in()
        shaft = api("shafts/")[0]["id"]
        major = f"{server.url}/shafts/{shaft}/checklist/?kind=major"
        yield SimpleNamespace(api=api, sign_in=sign_in, label=f"{server.url}/scan/shaft/{shaft}/", major=major)
        assert "Traceback" not in server.output


def pass_all(page, *, first=None):
    expect(page.locator("#open-count")).not_to_be_empty()
    for choice in page.get_by_role("radio", name="Pass").all()[:first]:
        choice.check()


def measure(page, backlash):
    page.get_by_role("textbox", name="Spline backlash").fill(backlash)
    page.get_by_role("textbox", name="flange bolt torque").fill("170")
    return page.locator("#spline-backlash")


def test_a_clean_regrease_takes_three_taps_and_a_noise_two(page, workshop):
    page.add_init_script("addEventListener('pointerdown', () => sessionStorage.taps = +(sessionStorage.taps ?? 0) + 1)")
    page.goto(workshop.label)
    expect(page.locator("h1")).to_have_text("Regrease")
    assert fits_the_screen(page)
    assert page.get_by_role("radio", name="Pass").first.bounding_box()["height"] >= 48
    page.get_by_label("Odometer").fill("21000")
    pass_all(page)
    button(page, "Sign").click()
    expect(page.get_by_text("counted as done: Regrease")).to_be_visible()
    assert page.evaluate("sessionStorage.taps") == "3"
    assert workshop.api("due/?kind=regrease")[0]["due_km"] == 46_000

    page.goto(workshop.label)
    link(page, "Report an event").click()
    page.get_by_role("button", name="Noise or vibration").click()
    expect(page.get_by_text("B1 is out of service")).to_be_visible()


def test_017_passes_and_018_leads_through_repair_and_balancing_back_to_the_road(page, workshop):
    page.goto(workshop.major)
    pass_all(page)
    page.get_by_label("Odometer").fill("21,000")
    expect(page.get_by_text("“21,000” could mean 21000 or 21.")).to_be_visible()
    button(page, "Sign").click()
    expect(page.get_by_label("Odometer")).to_be_focused()
    page.get_by_label("Odometer").fill("21 000,5")
    expect(measure(page, "1.250").get_by_text("could mean 1250 or 1.25.")).to_be_visible()
    backlash = measure(page, "17")
    expect(backlash.get_by_text("far out of range")).to_be_visible()
    button(page, "Sign").click()
    expect(page.locator("#open-count")).to_contain_text("1 /")
    expect(backlash).to_be_focused()
    expect(measure(page, "0,17").get_by_text("Pass, near the limit")).to_be_visible()
    button(page, "Sign").click()
    expect(page.get_by_text("counted as done: Major inspection")).to_be_visible()
    assert workshop.api("holds/") == []
    assert workshop.api("inspections/")[0]["particulars"]["odometer_km"] == 21_000.5

    page.goto(workshop.major)
    pass_all(page, first=3)
    page.get_by_role("textbox", name="Spline backlash").fill("0.18")
    expect(backlash.get_by_text("authorised repair shop")).to_be_visible()
    backlash.get_by_role("button", name="Mark the open items n/a").click()
    button(page, "Sign").click()
    expect(page.get_by_text("B1 is out of service")).to_be_visible()
    link(page, "Record the repair").click()
    page.get_by_label("Authorised repair shop").fill("The shop")
    page.get_by_label("What was done").fill("New spline")
    button(page, "Record repair").click()
    expect(page.get_by_text("B1 is out of service")).to_be_visible()
    assert fits_the_screen(page)

    link(page, "Record the balance check").click()
    typed = {
        "machine's speed": "3500",
        "top speed": "3200",
        "Mass": "44",
        "Tube": "90",
        "plane 1": "22,5",
        "plane 2": "10",
    }
    for label, value in typed.items():
        page.get_by_label(label).fill(value)
    expect(page.locator("#verdict")).to_contain_text("Fail. Each plane may have 21.3 g")
    page.get_by_label("plane 1").fill("12,5")
    expect(page.locator("#verdict")).to_contain_text("Pass")
    button(page, "Sign balance check").click()
    expect(page.locator("h1")).to_have_text("Balance check")
    assert workshop.api("holds/") == []
    assert [order["status"] for order in workshop.api("work-orders/")] == ["done"]


# Chromium's offline mode can let through a request that a page makes just after the service worker has served it.
FETCH_WHILE_CUT_OFF = """
    const sending = fetch;
    fetch = (...request) => sessionStorage.cutOff ? Promise.reject(new TypeError("No signal")) : sending(...request);
"""


def cut_off(page, is_cut):
    page.evaluate("cut => sessionStorage.cutOff = cut", "yes" if is_cut else "")
    page.context.set_offline(is_cut)


def test_nothing_is_lost_to_a_cut_connection_a_reload_or_an_expired_sign_in(page, workshop):
    page.add_init_script(f"{{{FETCH_WHILE_CUT_OFF}}}")
    page.goto(workshop.major)
    page.wait_for_selector("html[data-kept-offline]")
    page.get_by_label("Odometer").fill("21000")
    pass_all(page, first=5)

    cut_off(page, True)
    backlash = measure(page, "0,15")
    backlash.get_by_text("Note or photo").click()
    backlash.get_by_label("Note").fill("Seal is dry")
    photo = {"name": "a.jpg", "mimeType": "image/jpeg", "buffer": picture((3000, 2000)).read()}
    backlash.locator("[type=file]").set_input_files([photo, photo | {"name": "torn.jpg", "buffer": b"torn"}])
    expect(backlash.get_by_role("alert")).to_contain_text("torn.jpg")
    expect(backlash.get_by_role("img")).to_be_visible()
    page.reload()
    expect(page.get_by_role("radio", checked=True)).to_have_count(5)
    expect(backlash.get_by_role("img")).to_be_visible()
    pass_all(page)
    button(page, "Sign").click()
    expect(page.get_by_text("It is kept on this phone")).to_be_visible()
    page.reload()
    expect(page.get_by_text("Signed. Waiting to be sent.")).to_be_visible()
    expect(page.locator("footer").get_by_role("link", name="My jobs today")).to_be_visible()
    assert workshop.api("inspections/") == []

    page.context.clear_cookies()
    cut_off(page, False)
    link(page, "Sign in as technician to send it").click()
    workshop.sign_in()
    expect(page.locator(".gallery img")).to_be_visible()
    (record,) = workshop.api("inspections/")
    assert (record["backlash_mm"], record["particulars"]["odometer_km"]) == (0.15, 21_000)
    assert [result["note"] for result in record["results"] if result["note"]] == ["Seal is dry"]
    assert [(each["item"], each["width"]) for each in record["photos"]] == [("spline-backlash", 2048)]


def test_a_lost_answer_makes_one_record_and_a_refusal_can_be_put_right(page, workshop):
    page.goto(workshop.label)
    pass_all(page)
    page.get_by_text("Date, name and notes").click()
    today = page.get_by_label("Done on").input_value()
    page.get_by_label("Done on").fill("2999-01-01")
    button(page, "Sign").click()
    expect(page.locator("#outbox")).to_contain_text("in the future")
    expect(page.get_by_role("radio", checked=True)).to_have_count(2)

    page.route("**/api/v1/inspections/", lambda route: (route.fetch(), route.abort()), times=1)
    page.get_by_label("Done on").fill(today)
    button(page, "Sign").click()
    expect(page.get_by_text("counted as done: Regrease")).to_be_visible()
    assert len(workshop.api("inspections/")) == 1

    link(page, "Correct").click()
    page.get_by_label("Reason for the correction").fill("Odometer forgotten")
    page.get_by_label("Odometer").fill("21000")
    button(page, "Sign").click()
    expect(page.get_by_text("Replaces")).to_be_visible()
    assert [record["void_reason"] for record in workshop.api("inspections/")] == ["", "Odometer forgotten"]
