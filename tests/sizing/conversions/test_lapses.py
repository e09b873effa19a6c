"""Nothing is headed PASS that the engineer did not see, or that no longer counts."""

import json
from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.db import connection
from django.urls import reverse

from core.models import Job
from fleet.services.installations import fit_shaft
from maintenance.orders.pdf.orders import work_orders_pdf
from sizing.files.starting import example_for
from sizing.models import Conversion
from sizing.services import background, conversions, sign_off
from sizing.services.drivelines import revise
from tests.factories import SYSTEM, TODAY, fresh, make_shaft, pdf_pages, refused
from tests.sizing.conversions.test_editors import edit_url, typed
from tests.sizing.conversions.test_reports import text_of
from tests.sizing.conversions.trucks import after, approve, carry_out, order_of, remedied, started


@pytest.fixture
def browser(engineer, pages):
    return pages(engineer)


@pytest.fixture
def shown(engineer, browser, api):
    """Checks that the report, the page, the list and the API all give this in place of a pass."""

    def check(conversion, label):
        text = text_of(conversion)
        assert (f"{label.upper()}: do not rely" in text, "PASS" in text) == (True, False)
        assert browser.get(conversion.get_absolute_url()).context["comparison"].badge.value == label
        listed = browser.get(reverse("conversions"), {"q": conversion.number, "status": ""}).text
        assert (f">{label}</span>" in listed, ">Pass</span>" in listed) == (True, False)
        lapse = api(engineer).get(f"/api/v1/conversions/{conversion.pk}/").json()["lapse"]
        assert lapse["kind"] == label.lower().replace(" ", "-")

    return check


def downloaded(browser, job):
    return " ".join(pdf_pages(browser.get(reverse("job-file", args=[job.pk])).getvalue()))


def test_printing_saves_what_was_typed(lorry, browser, jobs_run):
    url = conversions.begin(SYSTEM, vehicle=lorry, title="Long").get_absolute_url()
    with jobs_run():
        browser.post(url, typed(browser.get(url), print="", **{"change.wheelbase_mm": "1200"}))
    assert "FAIL: this driveline must not run" in downloaded(browser, Job.objects.get())


def test_what_cannot_be_saved_is_not_printed(lorry, browser):
    url = conversions.begin(SYSTEM, vehicle=lorry, title="Long").get_absolute_url()
    page = browser.post(url, typed(browser.get(url), print="", **{"change.wheelbase_mm": "-1590"}))
    assert ("no room" in page.text, Job.objects.count()) == (True, 0)


def test_the_file_and_the_way_to_the_driveline_take_what_was_typed_along(lorry, browser):
    conversion = conversions.begin(SYSTEM, vehicle=lorry, title="Long")
    url = conversion.get_absolute_url()
    figures = typed(browser.get(url), **{"change.wheelbase_mm": "1200"})
    file = json.loads(browser.post(url, figures | {"file": ""}).getvalue())
    assert file["runs"][0]["states"][0]["joints_mm"][1][0] == 2800
    assert browser.post(url, figures | {"driveline": ""}).url == reverse("conversion-driveline", args=[conversion.pk])
    assert fresh(conversion).change == {"wheelbase_mm": 1200}


def test_a_withdrawn_one_and_its_order(lorry, shown):
    conversion = sign_off.withdraw(SYSTEM, approve(remedied(lorry)), reason="The frame is cracked")
    shown(conversion, "Withdrawn")
    order = " ".join(pdf_pages(work_orders_pdf([order_of(conversion)], "http://testserver")))
    assert "Order and fit nothing" in order


def test_one_whose_vehicle_was_revised_since_also_if_it_was_stored_before_an_upgrade(lorry, shown, browser):
    conversion = fresh(carry_out(started(lorry)).conversion)
    assert conversion.lapse is None
    revise(SYSTEM, lorry, data=conversion.revision.data, reason=f"{conversion.number}: measured again")
    Conversion.objects.update(revision=None)
    migration = import_module("sizing.migrations.0004_revision_of_a_conversion")
    migration.find_revisions(apps, SimpleNamespace(connection=connection))
    shown(conversion, "Superseded")
    assert browser.get(conversion.revision.get_absolute_url()).context["comparison"].badge.value == "Superseded"


def test_one_whose_shaft_was_swapped_for_a_weaker(lorry, shown):
    conversion = carry_out(started(lorry)).conversion
    fit_shaft(SYSTEM, make_shaft("WEAK", "spicer-slip-2025"), lorry, piece=2, installed_on=TODAY, swap=True)
    shown(conversion, "Out of date")
    background.verify_stale()
    shown(conversion, "Overtaken")


def test_a_change_that_no_longer_fits_its_vehicle(lorry, browser):
    conversion = conversions.begin(SYSTEM, vehicle=lorry, title="Short", change={"wheelbase_mm": -900})
    revise(SYSTEM, lorry, data=after({"wheelbase_mm": -700}).data, reason="Measured again")
    background.verify_stale()
    assert "NOT VERIFIED: do not rely" in text_of(conversion)
    url = conversion.get_absolute_url()
    assert browser.post(url, typed(browser.get(url), driveline="")).status_code == 302


def test_a_report_that_was_printed_earlier_follows_its_subject(lorry, engineer, browser, jobs_run):
    conversion = approve(remedied(lorry))
    with jobs_run():
        of_conversion = background.queue_report(engineer, conversion, "http://testserver")
        of_driveline = background.queue_report(engineer, fresh(lorry).driveline, "http://testserver")
    assert ["PASS" in downloaded(browser, job) for job in (of_conversion, of_driveline)] == [True, True]
    sign_off.withdraw(SYSTEM, conversion, reason="The frame is cracked")
    revise(SYSTEM, lorry, data=after({"wheelbase_mm": 1200}).data, reason="Measured again")
    assert "WITHDRAWN: do not rely" in downloaded(browser, of_conversion)
    assert "FAIL: this driveline must not run" in downloaded(browser, of_driveline)


def test_a_prospective_job_whose_editor_was_skipped_is_an_example(browser, shown):
    browser.post(reverse("prospective-add"), {"title": "Quote", "customer": "A haulier", "start": "6x4"})
    job = Conversion.objects.get()
    shown(job, "Example")
    with refused("", "example's figures"):
        approve(job)
    url = reverse("conversion-driveline", args=[job.pk])
    figures = typed(browser.get(url), **{"powertrain.engine_max_rpm": "2100"})
    assert "confirmed" in browser.post(url, figures).context["form"].errors
    browser.post(url, figures | {"confirmed": "on"})
    assert approve(fresh(job)).lapse is None


def test_the_untouched_example_does_not_pass_as_a_vehicles(truck):
    revise(SYSTEM, truck, data=example_for("4x2"), reason="Measured")
    assert fresh(truck).driveline.verification.verdict == "incomplete"
    conversion = conversions.begin(SYSTEM, vehicle=truck, title="Axle", change={"axle_ratio": 5.5})
    with refused("", "example's figures"):
        approve(conversion)


def test_a_run_that_is_added_from_the_example_must_be_confirmed_too(lorry, browser):
    page = browser.post(edit_url(lorry), typed(browser.get(edit_url(lorry)), action="add-run engine"))
    assert "confirmed" in browser.post(edit_url(lorry), typed(page, reason="More")).context["form"].errors
