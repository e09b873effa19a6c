"""Printing work orders: one beside a bare canvas with the same text, fonts and QR code, then a thousand in one job."""

import io
from collections.abc import Iterator
from functools import partial
from itertools import cycle, islice
from typing import Any, NamedTuple

from django.urls import reverse
from pypdf import PageObject, PdfReader
from reportlab.graphics.barcode.qr import QrCode
from reportlab.lib.pagesizes import A4
from reportlab.pdfgen.canvas import Canvas

from benchmarks.scale.timings import Timing, peak_megabytes, side_by_side, timed
from core.documents.pdf.text import BOLD, REGULAR
from core.jobs import services as jobs
from core.jobs.progress import unwatched
from core.models import Job, JobStatus, Role, User
from maintenance.models import WorkOrder
from maintenance.models.orders import OPEN_STATUSES
from maintenance.orders.services.printing import PRINT_ORDERS
from maintenance.orders.tasks import print_work_orders

SITE = "https://shaftbook.example"
_IN_ONE_JOB = 1000


class _Line(NamedTuple):
    text: str
    font: str
    size: float


def measure() -> Iterator[Timing]:
    planner = User.objects.get(role=Role.PLANNER)
    ids = list(WorkOrder.objects.filter(status__in=OPEN_STATUSES).values_list("pk", flat=True)[:_IN_ONE_JOB])
    singles = (_job(planner, [pk]) for pk in ids)
    yield _one(next(job for job in singles if len(_pages(job)) == 2))
    yield _many(_job(planner, list(islice(cycle(ids), _IN_ONE_JOB))))


def _job(owner: User, ids: list[int]) -> Job:
    """Not sent to the broker, as this process is its worker."""
    return Job(owner=owner, kind=PRINT_ORDERS, arguments={"order_ids": ids, "base_url": SITE})


def _one(job: Job) -> Timing:
    """From the order's id to the file's bytes."""
    pages = list(map(_lines, _pages(job)))
    bare = partial(_bare_canvas, pages, SITE + reverse("scan-order", args=job.arguments["order_ids"]))
    seconds, floor = side_by_side(partial(print_work_orders, job, unwatched), bare, rounds=31)
    return Timing("Print a two-page work order", seconds, floor, most=3, note=f"{sum(map(len, pages))} lines of text")


def _many(job: Job) -> Timing:
    job.save()
    before = peak_megabytes()
    seconds = timed(partial(jobs.run, job.pk))
    job.refresh_from_db()
    assert job.status == JobStatus.DONE, job.error
    note = f"a file of {job.file.size / 1e6:.1f} MB; memory grew by {peak_megabytes() - before:.0f} MB"
    return Timing(f"Print {_IN_ONE_JOB:,} work orders in one job", seconds, note=note)


def _bare_canvas(pages: list[list[_Line]], url: str) -> bytes:
    canvas = Canvas(io.BytesIO(), pagesize=A4)
    QrCode(url).drawOn(canvas, 480, 730)
    for lines in pages:
        for number, line in enumerate(lines):
            canvas.setFont(line.font, line.size)
            canvas.drawString(40, 800 - 4 * number, line.text)
        canvas.showPage()
    return canvas.getpdfdata()


def _pages(job: Job) -> list[PageObject]:
    return list(PdfReader(io.BytesIO(print_work_orders(job, unwatched).content)).pages)


def _lines(page: PageObject) -> list[_Line]:
    found: list[_Line] = []

    def keep(text: str, _page_matrix: Any, _text_matrix: Any, font: Any, size: float) -> None:
        if font and text.strip():
            found.append(_Line(text.strip(), BOLD if "Bold" in font["/BaseFont"] else REGULAR, size))

    page.extract_text(visitor_text=keep)
    return found
