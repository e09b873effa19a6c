"""QR labels, on A4 sheets of 3 × 8 labels of 70 × 37 mm."""

import io
from collections.abc import Sequence

from django.urls import reverse
from django.utils.translation import gettext as _
from reportlab.graphics.barcode.qr import QrCode
from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable, Frame, KeepInFrame

from core.documents.pdf.text import BODY, HEADING, SMALL, load_fonts, paragraph
from core.jobs.progress import Progress, tracked, unwatched
from fleet.models import Shaft, Vehicle

_COLUMNS, _ROWS = 3, 8
_WIDTH, _HEIGHT = A4[0] / _COLUMNS, A4[1] / _ROWS
_EDGE, _CODE = 4 * mm, 29 * mm  # Printers cannot reach the sheet's edge.


def labels_pdf(subjects: Sequence[Vehicle | Shaft], base_url: str, progress: Progress = unwatched) -> bytes:
    load_fonts()
    file = io.BytesIO()
    canvas = Canvas(file, pagesize=A4)
    canvas.setTitle(_("Labels"))
    for number, subject in enumerate(tracked(subjects, progress)):
        row, column = divmod(number % (_COLUMNS * _ROWS), _COLUMNS)
        if number and not (row or column):
            canvas.showPage()
        _draw(canvas, column * _WIDTH + _EDGE, A4[1] - (row + 1) * _HEIGHT + _EDGE, subject, base_url)
    canvas.save()
    return file.getvalue()


def _draw(canvas: Canvas, x: float, y: float, subject: Vehicle | Shaft, base_url: str) -> None:
    if isinstance(subject, Vehicle):
        route, lines = "scan-vehicle", (_("VEHICLE"), subject.fleet_number, subject.registration or subject.description)
    elif subject.serial:  # Its label goes where it goes, so it names no vehicle.
        route, lines = "scan-shaft", (_("PROPELLER SHAFT"), subject.serial, str(subject.product or ""))
    else:
        installation = subject.installation
        place = f"{installation.vehicle}, {installation.place}" if installation else ""
        route, lines = "scan-shaft", (_("PROPELLER SHAFT"), place, _("Not yet identified"))
    QrCode(base_url + reverse(route, args=[subject.pk]), width=_CODE, height=_CODE, qrLevel="M").drawOn(canvas, x, y)
    width, height = _WIDTH - 2 * _EDGE - _CODE, _HEIGHT - 2 * _EDGE - 3 * mm
    text: list[Flowable] = [paragraph(line, style) for line, style in zip(lines, (SMALL, HEADING, BODY), strict=True)]
    Frame(x + _CODE, y, width, height, 0, 0, 0, 0).addFromList([KeepInFrame(width, height, text)], canvas)
