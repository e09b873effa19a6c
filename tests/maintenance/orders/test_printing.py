import pytest
from django.urls import reverse
from reportlab.graphics.barcode.qr import QrCode

from core.documents.pdf import parts
from core.models import Job
from fleet.services.installations import correct_installation
from fleet.services.vehicles import change_vehicle
from maintenance.orders import queries
from maintenance.orders.pdf import orders as pdf
from maintenance.orders.services.orders import change_order, complete_order
from maintenance.planning.services.planning import plan, raise_order
from tests.factories import SYSTEM, TODAY, due, fit, make_shaft, make_vehicle, pdf_pages


def printed():
    return pdf_pages(pdf.work_orders_pdf(list(queries.orders(SYSTEM)), "https://book.example"))


def printed_order(vehicle, kind="minor", product="spicer-slip-2055", **shaft):
    fit(vehicle, shaft=make_shaft("SN-77", product, **shaft))
    raise_order(SYSTEM, vehicle, planned_for=TODAY, tasks=[due(vehicle, kind)])
    return " ".join(printed())


def test_a_first_visit_is_one_page_with_all_that_the_workshop_needs(truck):
    (order,) = plan(SYSTEM).raised
    (page,) = printed()
    wanted = [order.number, "T1", "No record: first visit", "Serial on the shaft", "Snap rings", "Date and signature"]
    assert [words for words in [*wanted, "Page 1 of 1"] if words not in page] == []


@pytest.mark.parametrize(
    ("product", "flange", "words"),
    [
        ("spicer-slip-2055", "xs-180", "170 Nm ±20 %"),
        ("klein-052-620", "xs-180", "190 Nm ±7 %"),
        ("kempf-098", "xs-180", "___ Nm No shaft maker's figure"),
        ("spicer-slip-2055", "", "___ Nm The flange is not known"),
    ],
)
def test_the_bolt_torque_is_the_makers_or_left_open(truck, product, flange, words):
    assert words in printed_order(truck, product=product, flange=flange)


def test_the_vehicle_makers_torque_wins(truck):
    printed_order(truck, flange="xs-180")
    correct_installation(SYSTEM, due(truck).installation, bolt_torque_nm=205)
    assert "205 Nm" in printed()[0]
    assert "170 Nm" not in printed()[0]


@pytest.mark.parametrize(
    ("kind", "shaft", "present", "absent"),
    [
        ("major", {}, ["Snap rings", "0.17 mm", "4006-005", "all four bearings"], ["350 Nm", "Centre bearing"]),
        ("major", {"product": "spicer-midship-2055"}, ["350 Nm"], ["0.17 mm"]),
        ("minor", {"product": "spicer-midship-2055"}, ["Centre bearing"], ["350 Nm"]),
        ("minor", {"greasing": "maintenance-free"}, ["do not grease"], ["nipple"]),
        ("regrease", {"product": "klein-052-620"}, ["NLGI 2"], ["Snap rings"]),
    ],
)
def test_an_item_appears_only_where_it_applies(truck, kind, shaft, present, absent):
    text = printed_order(truck, kind, **shaft)
    assert [words for words in present + absent if words in text] == present


def test_no_letter_is_lost(truck):
    name = "Łódź Şaft Карданный β"
    change_vehicle(SYSTEM, truck, fleet_number=name, make=name)
    change_order(SYSTEM, plan(SYSTEM).raised[0], notes=name)
    assert printed()[0].count(name) == 4  # title, make, notes and foot


def test_a_letter_that_the_font_lacks_leaves_a_mark(truck):
    change_order(SYSTEM, plan(SYSTEM).raised[0], notes="軸")
    assert "[U+8EF8]" in printed()[0]


def test_markup_stays_text_and_long_text_flows_on(truck):
    notes = '<img src="missing.png"/> & <b>'
    change_vehicle(SYSTEM, truck, fleet_number="W" * 50, make="W" * 100, model="W" * 100)
    change_order(SYSTEM, plan(SYSTEM).raised[0], notes=notes + "\nx" * 300)
    assert notes in " ".join(printed())


def test_several_orders_make_one_file_each_with_its_own_page_count_and_qr_code(truck, monkeypatch):
    urls = []
    monkeypatch.setattr(parts, "QrCode", lambda url, **size: urls.append(url) or QrCode(url, **size))
    make_vehicle("T2", layout="6x4")
    plan(SYSTEM)
    feet = [page[page.rindex("Page ") :] for page in printed()]
    assert feet == ["Page 1 of 1", "Page 1 of 2", "Page 2 of 2"]
    assert urls == [f"https://book.example/scan/order/{order.pk}/" for order in queries.orders(SYSTEM)]


def test_a_closed_order_prints_as_a_record_not_as_a_form(truck):
    complete_order(SYSTEM, plan(SYSTEM).raised[0], done_on=TODAY, done_by="technician", findings="Dry seal")
    (page,) = printed()
    assert "Done on 3 Nov 2025 by technician Dry seal" in page
    assert "Snap rings" not in page


def test_the_page_prints_through_a_job(truck, planner, pages, django_capture_on_commit_callbacks):
    (order,) = plan(planner).raised
    browser = pages(planner)
    with django_capture_on_commit_callbacks(execute=True):
        browser.post(reverse("order-print"), {"order": order.pk})
    file = browser.get(reverse("job-file", args=[Job.objects.get().pk]))
    assert (file["Content-Type"], file.filename) == ("application/pdf", f"{order.number}.pdf")
    assert order.number in pdf_pages(file.getvalue())[0]
