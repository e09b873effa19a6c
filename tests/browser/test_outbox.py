"""What a phone holds is never lost unasked, and always has a way forward."""

from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.steps import button, fits_the_screen, link
from tests.browser.test_at_the_vehicle import FETCH_WHILE_CUT_OFF, cut_off, pass_all
from tests.browser.test_at_the_vehicle import workshop as workshop
from tests.factories import picture

pytestmark = pytest.mark.browser

AS_ON_IOS_15 = "delete AbortSignal.timeout"
EMPTY_FIRST_PHOTO = """async () => {
    const store = await import("/static/shaftbook/store.js");
    await store.writePhoto(store.entries()[0].photos[0].id, new Blob());
}"""


def test_a_photo_stays_until_the_server_has_it_or_it_is_discarded(page, workshop):
    page.add_init_script(AS_ON_IOS_15)
    page.goto(workshop.label)
    pass_all(page)
    photos = [{"name": "a.jpg", "mimeType": "image/jpeg", "buffer": picture((40, side)).read()} for side in (30, 50)]
    page.get_by_text("Note or photo").first.click()
    page.locator("[type=file]").first.set_input_files(photos)
    expect(page.locator(".photos img")).to_have_count(2)
    page.evaluate(EMPTY_FIRST_PHOTO)
    page.context.route("**/photos/", lambda route: route.fulfill(status=413))
    button(page, "Sign").click()

    outbox = page.locator("#outbox")
    expect(page.get_by_text("counted as done: Regrease")).to_be_visible()
    expect(outbox).to_contain_text("takes nothing so large")
    expect(outbox).to_contain_text("could not read this photo")
    with page.expect_download() as saved:
        link(page, "Save").click()
    assert Path(saved.value.path()).read_bytes().startswith(b"\xff\xd8")
    assert fits_the_screen(page)

    page.context.unroute("**/photos/")
    page.context.route("**/photos/", lambda route: route.fulfill(status=201, json={}), times=1)
    with page.expect_response("**/photos/"):
        button(page, "Send again").click()
    expect(page.locator(".gallery img")).to_be_visible()
    assert [photo["height"] for photo in workshop.api("photos/")] == [50]

    expect(outbox).to_contain_text("could not read this photo")
    page.once("dialog", lambda question: question.accept())
    button(page, "Discard").click()
    expect(outbox).to_be_empty()


def test_an_old_draft_signs_for_today_and_a_correction_outlives_its_record(page, workshop):
    now = datetime.now(UTC)
    page.clock.set_fixed_time(now - timedelta(days=3))
    page.goto(workshop.label)
    pass_all(page)
    page.clock.set_fixed_time(now)
    page.reload()
    expect(page.get_by_text("It will be signed for today")).to_be_visible()
    button(page, "Sign").click()
    link(page, "Correct").click()
    (first,) = workshop.api("inspections/")
    assert first["date"] == str(now.date())

    page.get_by_label("Reason for the correction").fill("No grease came")
    correction = page.url
    page.get_by_role("radio", name="Fail").last.check()
    page.route("**/api/v1/inspections/", lambda route: route.fulfill(status=403, json={"detail": "Not you"}), times=1)
    button(page, "Sign").click()
    expect(page.locator("#outbox")).to_contain_text("Not you")
    expect(page.get_by_label("record this as an inspection of its own")).to_be_visible()
    workshop.api(f"inspections/{first['id']}/void/", reason="Wrong bus")
    button(page, "Sign").click()
    expect(page.locator("#outbox")).to_contain_text("voided already")

    page.locator(".brand").click()
    page.get_by_text("Save or discard it").click()
    with page.expect_download() as saved:
        link(page, "Save the answers").click()
    assert ".answer: fail" in Path(saved.value.path()).read_text()
    page.locator("#outbox [data-title]").click()
    expect(page.get_by_text("has been voided or corrected since you began")).to_be_visible()
    button(page, "Sign").click()
    page.wait_for_url("**/inspections/*/")
    second = workshop.api("inspections/")[0]
    assert (second["outcome"], second["replaces"], len(second["defects"])) == ("fail", None, 1)
    expect(page.locator("#outbox")).to_be_empty()

    page.goto(correction, wait_until="commit")
    page.wait_for_url(f"**{first['page']}")


def test_my_jobs_without_a_signal_leaves_out_what_is_signed(page, site, workshop):
    page.add_init_script(f"{{{FETCH_WHILE_CUT_OFF}}}")
    site.run("plan")
    job = page.locator("#jobs .card")
    page.reload()
    page.wait_for_selector("html[data-kept-offline]")
    expect(job).to_be_visible()

    cut_off(page, True)
    job.locator(".choice").click()
    pass_all(page)
    page.get_by_text("Date, name and notes").click()
    yesterday = str(datetime.now(UTC).date() - timedelta(days=1))
    page.get_by_label("Done on").fill(yesterday)
    page.reload()
    button(page, "Sign").click()
    page.locator("footer").get_by_role("link", name="My jobs today").click()
    expect(page.get_by_text("You have signed every job on this page")).to_be_visible()
    expect(job).to_be_hidden()

    (order,) = workshop.api("work-orders/")
    workshop.api(f"work-orders/{order['id']}/complete/", done_on=str(datetime.now(UTC).date()), done_by="Night shift")
    cut_off(page, False)
    expect(page.locator("#outbox")).to_contain_text("Night shift")
    button(page, "OK").click()
    expect(page.locator("#outbox")).to_be_empty()
    assert [record["date"] for record in workshop.api("inspections/")] == [yesterday]
    cut_off(page, True)
    page.reload()
    expect(page.get_by_text("You have signed every job on this page")).to_be_visible()
