"""Rows of cells, whatever kind of file they came from."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import islice
from typing import NamedTuple

Cell = str | float | date

_OPENING_ROWS = 60
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u202a\u202c\u2060\x1a\x00"))
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')  # how exports keep a spreadsheet from dropping leading zeros


class Row(NamedTuple):
    number: int
    """As a spreadsheet counts it."""
    cells: Sequence[Cell]

    def text(self, index: int) -> str:
        return cell_text(self.cells[index]) if index < len(self.cells) else ""

    def texts(self) -> list[str]:
        return [cell_text(cell) for cell in self.cells]


@dataclass(frozen=True)
class Table:
    rows: Callable[[], Iterator[Row]]
    """Starts at the top each time, so that a large file is never held as a whole. Empty rows are left out."""
    separator: str = ""
    notes: Sequence[str] = ()
    sheets: Sequence[str] = ()

    def opening(self) -> list[Row]:
        return list(islice(self.rows(), _OPENING_ROWS))


class Suitability(NamedTuple):
    is_complete: bool
    """Whether all required columns are there."""
    columns: int


Fit = Callable[[Sequence[Row]], Suitability]
"""How well the opening rows of a table suit what is being imported."""


def cell_text(cell: object) -> str:
    """
    >>> cell_text(42.0), cell_text(" 0042 "), cell_text('="0042"')
    ('42', '0042', '0042')
    """
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    text = str(cell)
    if not text.isascii() or not text.isprintable():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    text = text.strip()
    return kept[1].strip() if text.startswith("=") and (kept := _KEPT_AS_TEXT.fullmatch(text)) else text
