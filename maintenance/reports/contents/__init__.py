"""What a report holds: figures, tables, charts and notes. The PDF and the workbook are made from that alone."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from operator import attrgetter
from typing import Any

from reportlab.graphics.shapes import Drawing

from core.pages.cells import to_plain
from core.pages.lists import Column
from core.units import notation, text
from maintenance.reports.rules.changes import Change as Change
from maintenance.reports.rules.changes import RowDifference as RowDifference
from maintenance.reports.rules.changes import Rows as Rows
from maintenance.reports.rules.changes import differences as differences


@dataclass(frozen=True)
class ReportColumn(Column):
    share: float = 2
    """Its share of the page's width. At 0 it is in the workbook only."""
    is_compared: bool = True
    """False for a value that changes as time passes, and so must not count as a correction."""


@dataclass(frozen=True)
class ReportSection:
    """A table of the PDF, and a sheet of the workbook."""

    title: str
    fields: Sequence[ReportColumn]
    records: Sequence[Any]
    name: str = ""
    """A table with a name is compared with the earlier report's table of that name, row by row through `key`."""
    key: Callable[[Any], object] = attrgetter("pk")
    note: str = ""
    is_printed: bool = True

    @cached_property
    def rows(self) -> dict[str, list[object]]:
        return self._rows()

    @cached_property
    def stored_rows(self) -> dict[str, list[object]]:
        """The rows in a fixed notation, so that another unit or date style does not count as a change."""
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
    """How to read the report."""


def cell_text(value: object, unit: str | None = None) -> str:
    if isinstance(value, date):
        return text.day(value)
    if isinstance(value, int | float) and unit is not None:
        return text.quantity(value, unit)
    return "" if value is None else str(value)
