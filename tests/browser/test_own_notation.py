"""A technician who works in miles and writes the month first. A mile is 1.609344 km exactly."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.steps import button, fits_the_screen, link
from tests.browser.test_at_the_vehicle import pass_all, workshop  # noqa: F401 - a fixture

pytestmark = pytest.mark.browser


def choose(page, unit):
    button(page, "Menu").click()
    link(page, "technician").click()
    link(page, "Change preferences").click()
    page.get_by_label("Distances").select_option(unit)
    page.get_by_label("Dates").select_option("mm/dd/yyyy")
    button(page, "Save").click()
    expect(page.get_by_text("Saved.")).to_be_visible()


def test_the_checklist_takes_miles_and_typed_dates_and_nothing_drifts(page, workshop):  # noqa: F811
    regrease = workshop.major.replace("major", "regrease")
    page.goto(regrease)
    page.get_by_label("Odometer (km)").fill("10003")
    choose(page, "mi")
    page.goto(regrease)
    odometer = page.get_by_label("Odometer (mi)")
    expect(odometer).to_have_value("6215.58")
    pass_all(page)

    page.get_by_text("Date, name and notes").click()
    done_on = page.get_by_label("Done on")
    month, day, year = done_on.input_value().split("/")
    done_on.fill(f"02/30/{year}")
    button(page, "Sign").click()
    assert done_on.evaluate("field => field.validationMessage") == "Enter a date like 12/31/2025."
    done_on.fill(f"{month}{day}{year}")
    expect(page.locator("#signed-for")).to_have_text(f"technician, {month}/{day}/{year}")
    assert fits_the_screen(page)
    button(page, "Sign").click()
    page.wait_for_url(re.compile("/inspections/"))
    (signed,) = workshop.api("inspections/")
    assert (signed["date"], signed["particulars"]["odometer_km"]) == (f"{year}-{month}-{day}", 10_003)

    page.goto(f"{regrease}&corrects={signed['id']}")
    expect(odometer).to_have_value("6215.58")
    odometer.fill("6000")
    page.get_by_label("Reason for the correction").fill("Misread")
    button(page, "Sign").click()
    page.wait_for_url(re.compile("/inspections/"))
    assert workshop.api("inspections/")[0]["particulars"]["odometer_km"] == 9656.06
