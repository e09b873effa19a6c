"""The whole loop against `shaftbook serve`, with its own Celery worker."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.steps import button, fits_the_screen, link
from tests.factories import pdf_pages

pytestmark = pytest.mark.browser


def test_from_an_empty_installation_to_a_completed_work_order(page, untouched_site):
    site = untouched_site
    fleet = site.folder / "fleet.csv"
    fleet.write_text("Fleet No,Make,Odometer (km)\nŁódź-1,Volvo,120000\nT2,Scania,80000", encoding="utf-8")
    with site.serving() as server:
        page.goto(re.search(r"\S+/set-up/\S+", server.output)[0])
        page.get_by_label("User name").fill("boss")
        page.get_by_label("Password").fill("grease-gun-7")
        page.get_by_label("The same again").fill("grease-gun-7")
        button(page, "Create and sign in").click()

        link(page, "Import your fleet list").click()
        page.get_by_label("File", exact=True).set_input_files(fleet)
        button(page, "Upload and preview").click()
        expect(page.locator("#preview")).to_contain_text("Nothing is imported while rows are refused")
        page.get_by_label("Duty class where a row has none").select_option("mixed")
        button(page, "Use this class").click()
        button(page, "Import").click()
        link(page, "See what is due").click()
        expect(page.locator("tbody .badge.unknown")).to_have_count(6)
        page.get_by_label("Find").fill("łódź")
        expect(page.locator("tbody tr")).to_have_count(3)

        button(page, "Raise work orders").click()
        button(page, "Print all 2").click()
        with page.expect_download() as download:
            link(page, "Download PDF").click()
        sheets = pdf_pages(download.value.path().read_bytes())
        number = re.search(r"(WO-\d+) · Łódź-1", " ".join(sheets))[1]
        assert len(sheets) == 2

        page.set_viewport_size({"width": 360, "height": 740})
        page.get_by_role("searchbox", name="Search").fill(number)
        page.keyboard.press("Enter")
        button(page, "Start work").click()
        expect(page.locator("h1")).to_contain_text("In progress")
        assert fits_the_screen(page)
        link(page, "Complete").click()
        page.get_by_label("Odometer").fill("120400")
        button(page, "Complete work order").click()
        expect(page.locator("h1")).to_contain_text("Done")

        link(page, "Łódź-1").click()
        expect(page.locator("tbody .badge.ok")).to_have_count(2)
        assert fits_the_screen(page)
        link(page, "Regrease").click()
        expect(page.locator("dl")).to_contain_text(re.compile(r"At 145,400\skm"))
        button(page, "Menu").click()
        page.locator("#menu").get_by_text("Data").click()
        link(page, "API").click()
        expect(page.get_by_text("work-orders", exact=True)).to_be_visible()
        assert server.press_ctrl_c() == 0
        assert "Traceback" not in server.output
