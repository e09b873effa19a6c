import io
from decimal import Decimal

import pytest
from django.urls import reverse
from pypdf import PdfReader
from reportlab.graphics.barcode.qr import QrCode

from core.models import Job
from maintenance.inspections.pdf import labels
from maintenance.inspections.services.photos import add_photo
from maintenance.inspections.services.signing import void_inspection
from maintenance.orders import queries
from maintenance.orders.pdf.orders import work_orders_pdf
from maintenance.orders.services.expenses import add_expense
from tests.factories import SYSTEM, make_vehicle, pdf_pages, picture, refused
from tests.maintenance.inspections.helpers import inspect


@pytest.fixture
def printed(planner, pages, django_capture_on_commit_callbacks):
    """Presses a page's print button, and downloads what the job makes."""

    def press(name, *args):
        with django_capture_on_commit_callbacks(execute=True):
            pages(planner).post(reverse(name, args=args))
        return pages(planner).get(reverse("job-file", args=[Job.objects.latest("created_at").pk])).getvalue()

    return press


def test_the_report_shows_values_limits_defects_signature_and_photos(shaft, technician, printed):
    inspect(shaft, "major", {"spline_backlash": 0.1}, on="2025-01-01", odometer_km=20_000)
    signed = inspect(shaft, "major", {"spline_backlash": 0.18}, actor=technician, odometer_km=90_000, notes="Łódź <b>")
    add_photo(technician, signed, file=picture(), item="spline-backlash")
    content = printed("inspection-print", signed.pk)
    text = " ".join(pdf_pages(content))
    wanted = [f"{signed.number} · Fail", "0.18 mm", "At most 0.17 mm", "authorised repair shop", "3 Nov 2025, 12:00"]
    assert [words for words in [*wanted, "technician", "Łódź <b>", "Limit 0.17 mm"] if words not in text] == []
    assert sum(len(page.images) for page in PdfReader(io.BytesIO(content)).pages) == 1


def test_a_voided_report_says_so(shaft, printed):
    signed = void_inspection(SYSTEM, inspect(shaft), reason="Wrong vehicle")
    assert "VOID: Wrong vehicle" in pdf_pages(printed("inspection-print", signed.pk))[0]


def test_labels_come_24_to_a_sheet_each_with_its_own_code(shaft, truck, north, printed, monkeypatch):
    urls = []
    monkeypatch.setattr(labels, "QrCode", lambda url, **size: urls.append(url) or QrCode(url, **size))
    for number in range(12):
        make_vehicle(f"V{number:02}", depot=north)
    first, second = pdf_pages(printed("vehicles-labels"))
    assert ("S1" in first, "V11, Rear" in second, len(set(urls))) == (True, True, 26)
    assert urls[:2] == [f"http://testserver/scan/vehicle/{truck.pk}/", f"http://testserver/scan/shaft/{shaft.pk}/"]


def test_a_repair_order_prints_what_must_follow_and_what_it_cost(shaft, technician, pages):
    inspect(shaft, found={"tube": "fail"})
    order = queries.orders(SYSTEM).get()
    add_expense(technician, order, description="Remove and refit", labour_hours=1.5, cost=Decimal("120.00"))
    add_expense(technician, order, description="Bolts", quantity=8, cost=Decimal("14.40"))
    text = " ".join(pdf_pages(work_orders_pdf([order], "")))
    wanted = ["REPAIR ORDER", "OUT OF SERVICE", "Tube and yokes", "Residual, plane 1", "Remove and refit 1.5 120.00"]
    assert [words for words in wanted if words not in text] == []
    assert "Cost 134.40" in pages(technician).get(order.get_absolute_url()).text
    with refused("labour_hours"):
        add_expense(technician, order, description="Back in time", labour_hours=-1)
