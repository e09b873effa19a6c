"""The planning board by mouse and by keyboard, against `shaftbook serve`."""

import re
from datetime import UTC, datetime, timedelta

import pytest
from dateutil.relativedelta import relativedelta
from playwright.sync_api import expect

from tests.browser.steps import button, fits_the_screen, link
from tests.factories import pdf_pages

pytestmark = pytest.mark.browser


def test_plan_move_assign_and_print(page, site):
    today = datetime.now(UTC).date()
    weeks = (today + timedelta(days=days - today.weekday()) for days in (9, 16))
    wednesday = next(day for day in weeks if (day.month, day.day) != (2, 29))
    monday, tuesday, thursday = (wednesday + timedelta(days=days) for days in (-2, -1, 1))
    fitted = wednesday - relativedelta(years=1)
    (site.folder / "shafts.csv").write_text(f"serial,vehicle,installed_on\nS1,T1,{fitted}\nS2,T2,{fitted}")
    site.run("import", "shafts", "shafts.csv", "--add-vehicles", "--set", "duty_class=long-distance")
    site.run("user", "add", "fitter", "--role", "technician")
    added = site.run("user", "add", "planner", "--role", "planner").stdout

    def column(day):
        return page.locator(f'.day[data-day="{day}"]')

    with site.serving() as server:
        page.goto(f"{server.url}/planning/?day={wednesday}")
        page.get_by_label("User name").fill("planner")
        page.get_by_label("Password").fill(re.search(r"Password: (\S+)", added)[1])
        button(page, "Sign in").click()
        button(page, "Raise work orders, 28 days ahead").click()
        expect(column(wednesday)).to_contain_text(re.compile(r"1.5 of 8\sh"))

        page.wait_for_load_state()
        page.get_by_role("article", name="WO-00001").drag_to(column(thursday), source_position={"x": 3, "y": 3})
        expect(page.locator(".notice.warning")).to_contain_text("WO-00001 for T1 is late")
        expect(column(thursday)).to_contain_text(re.compile(r"T1.*Late.*Pinned", re.DOTALL))

        page.wait_for_load_state()
        button(page, "Move WO-00002").press("Enter")
        page.keyboard.press("ArrowRight")
        expect(page.locator("#moving")).to_contain_text("That would be late.")
        page.keyboard.press("Escape")
        expect(page.locator("#moving")).to_be_empty()
        for key in ("Enter", "ArrowLeft", "Enter"):
            page.keyboard.press(key)
        expect(column(tuesday)).to_contain_text("T2")
        expect(button(page, "Move WO-00002")).to_be_focused()
        expect(page.locator(".notice.warning")).to_have_count(0)

        with page.expect_navigation():
            page.get_by_label("Technician for WO-00002").select_option(label="fitter")
        link(page, "Month").click()
        expect(column(wednesday.replace(day=15))).to_be_visible()
        expect(column(thursday)).to_contain_text("T1")
        page.go_back()

        page.set_viewport_size({"width": 360, "height": 740})
        button(page, "Move WO-00002").click()
        column(monday).click()
        expect(column(monday)).to_contain_text("T2")
        assert fits_the_screen(page)

        column(monday).get_by_role("button", name="Print the orders").click()
        with page.expect_download() as download:
            link(page, "Download PDF").click()
        sheets = " ".join(pdf_pages(download.value.path().read_bytes()))
        assert ("WO-00002" in sheets, "fitter" in sheets, "WO-00001" in sheets) == (True, True, False)
        assert "Traceback" not in server.output
