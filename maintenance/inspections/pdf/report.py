"""The inspection report: the signed record as it was judged, and what has come of it."""

import io
from typing import Any

from django.utils.translation import gettext as _
from reportlab.lib.units import mm
from reportlab.platypus import Flowable, Image, KeepTogether, Spacer, Table

from core.documents.pdf.document import WIDTH, Document, render
from core.documents.pdf.parts import boxes, grid, letterhead
from core.documents.pdf.text import HEADING, SHADE, SMALL, STRONG, paragraph
from core.units import text
from fleet.choices import Meter
from maintenance.choices import Outcome
from maintenance.inspections.display import backlash_chart, defect_status
from maintenance.inspections.queries.wear import wear_of
from maintenance.models import Inspection, Photo

_PHOTO = 58 * mm


def inspection_pdf(inspection: Inspection, base_url: str) -> bytes:
    facts, verdict = inspection.particulars, inspection.get_outcome_display()
    if inspection.voided_at:
        verdict = _("VOID")
    head = letterhead(
        _("PROPELLER SHAFT INSPECTION REPORT"),
        f"{inspection.number}  ·  {verdict}",
        f"{inspection.work}  ·  {text.day(inspection.date)}",
        _("Replaces %s") % inspection.replaces.number if inspection.replaces else "",
        base_url + inspection.get_absolute_url(),
    )
    meters = [text.quantity(facts[meter.field], meter.unit) for meter in Meter if facts[meter.field] is not None]
    subject = [
        (_("Vehicle"), ", ".join(filter(None, [facts["vehicle"], inspection.place])) or _("In store")),
        (_("Meters"), ", ".join(meters) or _("Not read")),
        (_("Shaft"), facts["serial"] or _("Unidentified")),
        (_("Product"), facts["product"] or _("Not known")),
    ]
    signature = [
        (_("Technician"), inspection.technician),
        (_("Signed by"), inspection.signed_by),
        (_("Signed at"), text.day(inspection.signed_at)),
    ]
    story: list[Flowable] = [head]
    if inspection.voided_at:
        story += [paragraph(_("VOID: %s") % inspection.void_reason, STRONG), Spacer(0, 2 * mm)]
    story += [boxes(subject, (4, 4, 4, 6)), boxes(signature), *_defects(inspection)]
    story += [paragraph(_("Checks"), HEADING), _results(inspection)]
    if inspection.notes:
        story += [paragraph(_("Notes"), HEADING), paragraph(inspection.notes)]
    story += [*_backlash(inspection), *_photos(inspection)]
    return render([Document(f"{inspection.number} · {inspection.shaft}", story)], title=inspection.number)


def _defects(inspection: Inspection) -> list[Flowable]:
    rows = [
        [paragraph(defect.description), defect.get_severity_display(), paragraph(defect_status(defect))]
        for defect in inspection.defects.all()
    ]
    headers = [_("Defect"), _("Severity"), _("As of %s") % text.day(inspection.today)]
    return [paragraph(_("Defects"), HEADING), grid(headers, rows, (5, 1.3, 5))] if rows else []


def _results(inspection: Inspection) -> Table:
    rows: list[list[Any]] = []
    style: list[Any] = [("ALIGN", (2, 0), (2, -1), "RIGHT")]
    for line, result in enumerate(inspection.results, start=1):
        check = [paragraph(result.text), *([paragraph(result.note, STRONG)] if result.note else [])]
        value = "" if result.value is None else f"{result.value:g} {result.unit}"
        limit = [paragraph(result.limit), paragraph(result.source, SMALL)]
        rows.append([check, limit, value, paragraph(Outcome(result.outcome).label, STRONG)])
        if result.outcome == Outcome.FAIL:
            style.append(("BACKGROUND", (0, line), (-1, line), SHADE))
    return grid([_("Check"), _("Limit at the signing"), _("Value"), _("Result")], rows, (68, 72, 19, 23), style)


def _backlash(inspection: Inspection) -> list[Flowable]:
    if inspection.backlash_mm is None:
        return []
    wear = wear_of(inspection.shaft, inspection.date)
    if len(wear.points) < 2:
        return []
    return [KeepTogether([paragraph(_("Backlash so far"), HEADING), backlash_chart(wear)])]


def _photos(inspection: Inspection) -> list[Flowable]:
    cells: list[Any] = [_photo(photo) for photo in inspection.photos.all()]
    if not cells:
        return []
    cells += [""] * (-len(cells) % 3)  # Fills the last row.
    rows = [cells[start : start + 3] for start in range(0, len(cells), 3)]
    return [paragraph(_("Photos"), HEADING), Table(rows, [WIDTH / 3] * 3, style=[("VALIGN", (0, 0), (-1, -1), "TOP")])]


def _photo(photo: Photo) -> list[Flowable]:
    scale = _PHOTO / max(photo.width, photo.height)
    with photo.file.open("rb") as file:
        picture = Image(io.BytesIO(file.read()), photo.width * scale, photo.height * scale, hAlign="LEFT")
    return [picture, Spacer(0, 1 * mm), paragraph(photo.caption, SMALL)]
