"""A report keeps its rows, so that a later one can mark what was entered or corrected since."""

import gzip
import json
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from django.utils.translation import gettext as _

from core.units import text
from maintenance.reports.contents import ReportColumn, ReportSection, cell_text
from maintenance.reports.rules.changes import Change, RowDifference, Rows, differences

_CELLS_TO_NAME_A_ROW = 4


@dataclass(frozen=True)
class ReportComparison:
    changes: ReportSection
    marks: dict[str, dict[str, Change]]
    """How each row changed, by a section's name and a row's key."""


def pack_rows(sections: Iterable[ReportSection]) -> bytes:
    rows = {section.name: _compared(section) for section in sections if section.name}
    return gzip.compress(json.dumps(rows, default=lambda day: {"$": day.isoformat()}).encode(), compresslevel=5)


def compare(earlier: bytes, sections: Iterable[ReportSection], note: str) -> ReportComparison:
    """Compares the sections with those of an earlier report, as `pack_rows` stored them."""
    before = json.loads(gzip.decompress(earlier), object_hook=_decode_date)
    found = []
    marks: dict[str, dict[str, Change]] = {}
    for section in sections:
        if section.name in before:
            for difference in differences(before[section.name], _compared(section)):
                found.append((section, difference))
                marks.setdefault(section.name, {})[difference.key] = difference.change
    fields = [
        ReportColumn(_("Table"), lambda each: each[0].title),
        ReportColumn(_("Change"), lambda each: each[1].change),
        ReportColumn(_("Row"), lambda each: _row(*each), share=5),
        ReportColumn(_("What changed"), lambda each: _what_changed(*each), share=6),
    ]
    # New rows last: they are the most, and the least surprising.
    found.sort(key=lambda each: each[1].change == Change.NEW)
    return ReportComparison(ReportSection(_("Entered or corrected since"), fields, found, note=note), marks)


def _compared(section: ReportSection) -> Rows:
    labels = [str(each.label) if each.is_compared else "" for each in section.fields]
    return {
        key: {label: cell for label, cell in zip(labels, cells, strict=True) if label}
        for key, cells in section.stored_rows.items()
    }


def _decode_date(value: dict[str, Any]) -> Any:
    if iso := value.get("$"):
        return datetime.fromisoformat(iso) if "T" in iso else date.fromisoformat(iso)
    return value


def _stored_cell_text(section: ReportSection, label: str, value: object) -> str:
    value = text.restated(value) if isinstance(value, str) else value
    return cell_text(value, next((each.unit for each in section.fields if each.label == label), None))


def _row(section: ReportSection, difference: RowDifference) -> str:
    cells = list(difference.cells.items())[:_CELLS_TO_NAME_A_ROW]
    return " · ".join(filter(None, (_stored_cell_text(section, label, value) for label, value in cells)))


def _what_changed(section: ReportSection, difference: RowDifference) -> str:
    changes = []
    for label, old in difference.was.items():
        now = _stored_cell_text(section, label, difference.cells[label]) or _("empty")
        was = _stored_cell_text(section, label, old) or _("empty")
        changes.append(_("%(column)s: %(now)s, was %(was)s") % {"column": label, "now": now, "was": was})
    return "; ".join(changes)
