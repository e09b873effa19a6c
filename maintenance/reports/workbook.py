"""A report's tables as XLSX, with every row and column."""

from collections.abc import Mapping

from django.utils.translation import gettext as _

from core.documents.workbooks import Sheet, write_workbook
from core.pages.cells import to_figure
from maintenance.models.reports import Report
from maintenance.reports.contents import ReportContent, ReportSection
from maintenance.reports.contents.comparison import ReportComparison
from maintenance.reports.rules.changes import Change


def report_xlsx(report: Report, content: ReportContent, comparison: ReportComparison | None) -> bytes:
    about: list[tuple[str, object]] = [(report.get_kind_display(), report.subject)]
    if report.since:
        about += [(_("From"), report.since), (_("To"), report.until)]
    about += [(_("Made"), report.made_at), (_("Made by"), report.made_by), *content.figures]
    if report.previous:
        about.append((_("Compared with the report made"), report.previous.made_at))
    about += [(_("Note"), note) for note in content.notes]
    sheets = [Sheet(_("Summary"), [_("Item"), _("Value")], about)]
    if comparison:
        sheets.append(_sheet(comparison.changes, None))
    for section in content.sections:
        sheets.append(_sheet(section, comparison.marks.get(section.name, {}) if comparison and section.name else None))
    return write_workbook(sheets)


def _sheet(section: ReportSection, marks: Mapping[str, Change] | None) -> Sheet:
    headers = [each.heading for each in section.fields]
    rows = {
        key: [to_figure(cell, each.unit or "") for cell, each in zip(cells, section.fields, strict=True)]
        for key, cells in section.rows.items()
    }
    if marks is None:
        return Sheet(section.title, headers, rows.values())
    marked = ([*cells, str(marks[key].label) if key in marks else ""] for key, cells in rows.items())
    return Sheet(section.title, [*headers, _("Since the earlier report")], marked)
