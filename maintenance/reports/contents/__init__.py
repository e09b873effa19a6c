"""A report keeps its rows, so that a later one can mark what was entered or corrected since."""

import gzip
import json
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property
from operator import attrgetter
from typing import Any

from django.utils.translation import gettext as _
from reportlab.graphics.shapes import Drawing

from core.pages.cells import to_plain
from core.pages.lists import Column
from core.units import notation, text
from maintenance.reports.rules.changes import Change, RowDifference, Rows, differences

_CELLS_TO_NAME_A_ROW = 4


@dataclass(frozen=True)
class ReportColumn(Column):
    share: float = 2
    """Of the page's width. At 0 it is in the workbook only."""
    is_compared: bool = True
    """Not so what moves with the mere passing of time."""


@dataclass(frozen=True)
class ReportSection:
    """A table of the PDF, and a sheet of the workbook."""

    title: str
    fields: Sequence[ReportColumn]
    records: Sequence[Any]
    name: str = ""
    """Set for a table of records, which a later report finds by it and compares."""
    key: Callable[[Any], object] = attrgetter("pk")
    note: str = ""
    is_printed: bool = True

    @cached_property
    def rows(self) -> dict[str, list[object]]:
        return self._rows()

    @cached_property
    def stored_rows(self) -> dict[str, list[object]]:
        """The same whoever makes the report, so that another unit or date style does not count as a change."""
        with notation.using(notation.STORED):
            return self._rows()

    def _rows(self) -> dict[str, list[object]]:
        rows, seen = {}, Counter[str]()
        for record in self.records:
            key = str(self.key(record)) if self.name else ""
            seen[key] += 1
            rows[f"{key}/{seen[key]}"] = [to_plain(each.cell(record)) for each in self.fields]
        return rows


@dataclass(frozen=True)
class ReportContent:
    figures: list[tuple[str, str]]
    sections: list[ReportSection]
    charts: list[Drawing] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """How to read it."""


def written(value: object, unit: str | None = None) -> str:
    if isinstance(value, date):
        return text.day(value)
    if isinstance(value, int | float) and unit is not None:
        return text.quantity(value, unit)
    return "" if value is None else str(value)


@dataclass(frozen=True)
class ReportComparison:
    changes: ReportSection
    marks: dict[str, dict[str, Change]]
    """By a section's name and a row's key."""


def kept(sections: Iterable[ReportSection]) -> bytes:
    rows = {section.name: _compared(section) for section in sections if section.name}
    return gzip.compress(json.dumps(rows, default=lambda day: {"$": day.isoformat()}).encode(), compresslevel=5)


def compare(earlier: bytes, sections: Iterable[ReportSection], note: str) -> ReportComparison:
    """`earlier` is what `kept` gave."""
    before = json.loads(gzip.decompress(earlier), object_hook=_revived)
    found = [
        (section, difference)
        for section in sections
        if section.name in before
        for difference in differences(before[section.name], _compared(section))
    ]
    marks: dict[str, dict[str, Change]] = {}
    for section, difference in found:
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


def _revived(value: dict[str, Any]) -> Any:
    if iso := value.get("$"):
        return (datetime if "T" in iso else date).fromisoformat(iso)
    return value


def _written(section: ReportSection, label: str, value: object) -> str:
    value = text.restated(value) if isinstance(value, str) else value
    return written(value, next((each.unit for each in section.fields if each.label == label), None))


def _row(section: ReportSection, difference: RowDifference) -> str:
    cells = list(difference.cells.items())[:_CELLS_TO_NAME_A_ROW]
    return " · ".join(filter(None, (_written(section, label, value) for label, value in cells)))


def _what_changed(section: ReportSection, difference: RowDifference) -> str:
    return "; ".join(
        _("%(column)s: %(now)s, was %(was)s")
        % {
            "column": label,
            "now": _written(section, label, difference.cells[label]) or _("empty"),
            "was": _written(section, label, old) or _("empty"),
        }
        for label, old in difference.was.items()
    )
