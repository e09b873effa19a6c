"""Long tables of plain text."""

from collections.abc import Sequence
from typing import Any

from django.utils.text import Truncator
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.platypus import Table

from core.pdf.document import WIDTH
from core.pdf.parts import grid
from core.pdf.text import BODY, BOLD, REGULAR, paragraph, printable

_SIZE, _PADDING = 7.5, 8
_LONGEST_CELL = 400  # A row cannot be taller than a page.
_TEXT = ParagraphStyle("cell", BODY, fontSize=_SIZE, leading=9)
_FIGURE = ParagraphStyle("figure", _TEXT, alignment=TA_RIGHT)


def listing(
    headers: Sequence[str],
    rows: Sequence[Sequence[str]],
    shares: Sequence[float],
    figures: Sequence[bool],
    style: Sequence[Any] = (),
) -> Table:
    """Columns of `figures` are aligned right. Only what does not fit its cell is wrapped, as wrapping is slow."""
    widths = [WIDTH * share / sum(shares) - _PADDING for share in shares]
    columns = list(zip(widths, (_FIGURE if is_figure else _TEXT for is_figure in figures), strict=True))
    head = [
        paragraph(header, ParagraphStyle("header", own, fontName=BOLD))
        for header, (_width, own) in zip(headers, columns, strict=True)
    ]
    body = [[_cell(text, *column) for text, column in zip(row, columns, strict=True)] for row in rows]
    aligned = [("ALIGN", (number, 0), (number, -1), "RIGHT") for number, is_figure in enumerate(figures) if is_figure]
    return grid(head, body, shares, [("FONT", (0, 1), (-1, -1), REGULAR, _SIZE, 9), *aligned, *style])


def _cell(text: str, width: float, style: ParagraphStyle) -> Any:
    line = printable(text).replace("\n", " ")
    if stringWidth(line, REGULAR, _SIZE) <= width:
        return line
    return paragraph(Truncator(line).chars(_LONGEST_CELL), style)
