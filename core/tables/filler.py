"""Rows that reports put among the records: totals, page footers, the header again, and a template's example."""

import re
from functools import lru_cache

from core.tables.columns import Layout
from core.tables.table import Cell, Row, cell_text

EXAMPLE = "e.g. "

_TOTAL = re.compile(
    r"(?:(?:grand|sub|fleet)[- ]?)?totals?(?: for .*| \(.*\)| \d+ \w+)?|sum|average|count"
    r"|(?:gesamt|zwischen|end)?summe|(?:ins)?gesamt|(?:gesamt)?ergebnis|anzahl"
)
_FOOTER = re.compile(
    r"(?:page|seite) \d+.*|\(?\d+ (?:rows?|records?|vehicles|zeilen|datensätze|fahrzeuge)\b.*|[-=_*+ ]{3,}|# .*"
    r"|(?:\W*end of|printed|generated|exported|created|source|gedruckt|erstellt|quelle)\b[ :].*"
)
_FIGURE = re.compile(r"[-+\d.,'’\s]*[a-z]{0,5}|\d+ \w+")


class Filler:
    def __init__(self, layout: Layout, naming_columns: list[int], last_row: int) -> None:
        """`naming_columns` hold what a record is about, such as its vehicle and its date."""
        self._header, self._naming, self._last_row = layout.header.texts(), naming_columns, last_row
        self._first_header = next(filter(None, self._header), "")
        self._is_suspect = lru_cache(20_000)(self._suspect)

    def holds(self, row: Row) -> bool:
        if row.number != self._last_row and not self._is_suspect(row.cells[0]):
            return False
        texts = row.texts()
        label, *others = [text.lower() for text in texts if text] or ["---"]
        if texts == self._header or label.startswith(EXAMPLE):
            return True
        if all(map(_is_footer, (label, *others))):
            return True
        names = [text.lower() for index in self._naming if (text := row.text(index))]
        if _is_total(label):
            return names in ([], [label]) and all(_FIGURE.fullmatch(text) or _is_total(text) for text in others)
        is_bare_sum = row.number == self._last_row and bool(self._naming) and not names
        return is_bare_sum and all(text[0].isdigit() and _FIGURE.fullmatch(text) for text in (label, *others))

    def _suspect(self, first_cell: Cell) -> bool:
        text = cell_text(first_cell)
        label = text.lower()
        return text in ("", self._first_header) or label.startswith(EXAMPLE) or _is_total(label) or _is_footer(label)


def _is_total(label: str) -> bool:
    return bool(_TOTAL.fullmatch(label.partition(":")[0].strip()))


def _is_footer(label: str) -> bool:
    return bool(_FOOTER.fullmatch(label))
