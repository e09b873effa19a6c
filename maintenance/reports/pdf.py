"""Any report on paper: its figures, what has changed, its charts and its tables."""

from collections.abc import Mapping, Sequence
from itertools import islice

from django.utils.translation import gettext as _
from reportlab.lib.colors import HexColor
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.platypus import CondPageBreak, Flowable, Spacer

from core.database.bulk import batches
from core.documents.pdf.document import Document, render
from core.documents.pdf.parts import boxes, listing
from core.documents.pdf.text import HEADING, SMALL, STRONG, TITLE, paragraph
from core.units import text
from maintenance.models.reports import Report
from maintenance.reports.contents import ReportColumn, ReportContent, ReportSection, cell_text
from maintenance.reports.contents.comparison import ReportComparison
from maintenance.reports.rules.changes import Change

MOST_ROWS = 1000
_PER_ROW = 4
_MARKED = HexColor("#fdf2d9")
# Keeping a heading with a long table would move the whole table to a new page.
_HEADING = ParagraphStyle("section", HEADING, keepWithNext=0)


def report_pdf(report: Report, content: ReportContent, comparison: ReportComparison | None) -> bytes:
    made = _("Made %(when)s by %(who)s, from the records as they stood then.")
    story: list[Flowable] = [
        paragraph(_("PROPELLER SHAFTS"), SMALL),
        paragraph(report.get_kind_display(), TITLE),
        paragraph("  ·  ".join(filter(None, [report.subject, report.period])), STRONG),
        paragraph(made % {"when": report.made, "who": report.made_by}),
        Spacer(0, 3 * mm),
        *_figures(content.figures),
    ]
    if comparison:
        story += _section(comparison.changes, {})
    for chart in content.charts:
        story += [Spacer(0, 4 * mm), chart]
    for note in content.notes:
        story += [Spacer(0, 1 * mm), paragraph(note, SMALL)]
    printed = [section for section in content.sections if section.is_printed]
    marks = comparison.marks if comparison else {}
    for section in printed:
        if section.rows:
            story += _section(section, marks.get(section.name, {}))
    for message, sections in (
        (_("Nothing to list under: %s."), [each for each in printed if not each.rows]),
        (_("In the workbook only: %s."), [each for each in content.sections if not each.is_printed]),
    ):
        if sections:
            story += [Spacer(0, 3 * mm), paragraph(message % ", ".join(each.title for each in sections))]
    name = f"{report.get_kind_display()} · {report.subject[:60]} · {report.made}"
    return render([Document(name, story)], title=str(report))


def _figures(figures: Sequence[tuple[str, str]]) -> list[Flowable]:
    """Rows of boxes. A short last row ends in one wide box, so that the columns line up."""
    return [boxes(row, [1] * (len(row) - 1) + [_PER_ROW - len(row) + 1]) for row in batches(figures, _PER_ROW)]


def _section(section: ReportSection, marks: Mapping[str, Change]) -> list[Flowable]:
    note = section.note
    if len(section.rows) > MOST_ROWS:
        cut = _("These are the first %(shown)s of %(count)s rows. The workbook has them all.")
        note += " " + cut % {"shown": text.quantity(MOST_ROWS), "count": text.quantity(len(section.rows))}
    room = (20 + 5.5 * min(len(section.rows), 6)) * mm  # for the heading and the first rows
    story: list[Flowable] = [CondPageBreak(room), paragraph(section.title, _HEADING)]
    if note:
        story += [paragraph(note, SMALL), Spacer(0, 1 * mm)]
    if not section.rows:
        return [*story, paragraph(_("Nothing."))]

    keys = list(islice(section.rows, MOST_ROWS))
    fields = [field for field in section.fields if field.share]
    rows = [_printed_cells(section, key) for key in keys]
    if any(key in marks for key in keys):
        # A last column, a twelfth of the width, says what became of each row since the earlier report.
        fields.append(ReportColumn(_("Since"), "", share=sum(field.share for field in fields) / 11))
        for key, row in zip(keys, rows, strict=True):
            row.append(str(marks[key].label) if key in marks else "")
    headers = [str(field.label) for field in fields]
    shares = [field.share for field in fields]
    figures = [field.unit is not None for field in fields]
    shaded = [("BACKGROUND", (0, line), (-1, line), _MARKED) for line, key in enumerate(keys, start=1) if key in marks]
    return [*story, listing(headers, rows, shares, figures, shaded)]


def _printed_cells(section: ReportSection, key: str) -> list[str]:
    cells = zip(section.rows[key], section.fields, strict=True)
    return [cell_text(cell, field.unit) for cell, field in cells if field.share]
