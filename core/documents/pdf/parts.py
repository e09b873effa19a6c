"""The pieces that printed forms are made of."""

from collections.abc import Sequence
from itertools import starmap
from typing import Any

from django.utils.text import Truncator
from reportlab.graphics.barcode.qr import QrCode
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.platypus import Flowable, Spacer, Table

from core.documents.pdf.document import WIDTH
from core.documents.pdf.text import (
    BODY,
    BOLD,
    INK,
    MUTED,
    REGULAR,
    RULE,
    SHADE,
    SMALL,
    STRONG,
    TITLE,
    paragraph,
    printable,
)

_QR_SIZE = 26 * mm
_SIZE, _PADDING = 7.5, 8
_LONGEST_CELL = 400  # A row cannot be taller than a page.
_TEXT = ParagraphStyle("cell", BODY, fontSize=_SIZE, leading=9)
_FIGURE = ParagraphStyle("figure", _TEXT, alignment=TA_RIGHT)
_CELLS: list[Any] = [
    ("FONT", (0, 0), (-1, -1), REGULAR, 8.5, 10.5),
    ("TEXTCOLOR", (0, 0), (-1, -1), INK),
    ("LEFTPADDING", (0, 0), (-1, -1), 4),
    ("RIGHTPADDING", (0, 0), (-1, -1), 4),
    ("TOPPADDING", (0, 0), (-1, -1), 2.5),
    ("BOTTOMPADDING", (0, 0), (-1, -1), 2.5),
]


class TickBox(Flowable):
    def __init__(self) -> None:
        super().__init__()
        self.width = self.height = 3.6 * mm

    def draw(self) -> None:
        self.canv.setLineWidth(0.7)
        self.canv.rect(0, 0, self.width, self.height)


def grid(
    headers: Sequence[str | Flowable], rows: Sequence[Sequence[Any]], shares: Sequence[float], style: Sequence[Any] = ()
) -> Table:
    """A ruled table whose header repeats on each page. `shares` divide the page's width."""
    return Table(
        [[each if isinstance(each, Flowable) else printable(each) for each in headers], *map(list, rows)],
        colWidths=[WIDTH * share / sum(shares) for share in shares],
        repeatRows=1,
        style=[
            *_CELLS,
            ("FONT", (0, 0), (-1, 0), BOLD, 7.5, 9),
            ("BACKGROUND", (0, 0), (-1, 0), SHADE),
            ("GRID", (0, 0), (-1, -1), 0.4, RULE),
            ("VALIGN", (0, 0), (-1, -1), "MIDDLE"),
            *style,
        ],
    )


def boxes(entries: Sequence[tuple[str, str]], shares: Sequence[float] = (), room: float = 0) -> Table:
    """A row of labelled boxes. `room` is the height left for handwriting."""
    shares = shares or [1] * len(entries)
    return Table(
        [
            [printable(label) for label, _value in entries],
            [paragraph(value, STRONG) if value else "" for _label, value in entries],
        ],
        colWidths=[WIDTH * share / sum(shares) for share in shares],
        rowHeights=[None, room or None],
        style=[
            *_CELLS,
            ("FONT", (0, 0), (-1, 0), REGULAR, 7, 8),
            ("TEXTCOLOR", (0, 0), (-1, 0), MUTED),
            ("BOTTOMPADDING", (0, 0), (-1, 0), 0),
            ("TOPPADDING", (0, 1), (-1, 1), 1),
            ("VALIGN", (0, 0), (-1, -1), "TOP"),
            ("BOX", (0, 0), (-1, -1), 0.4, RULE),
            ("LINEBEFORE", (0, 0), (-1, -1), 0.4, RULE),
            ("NOSPLIT", (0, 0), (-1, -1)),
        ],
    )


def letterhead(kind: str, title: str, subtitle: str, note: str, url: str) -> Table:
    """The top of a document, with a QR code that opens `url`."""
    left: list[Flowable] = [paragraph(kind, SMALL), paragraph(title, TITLE), paragraph(subtitle, STRONG)]
    left += [Spacer(0, 2 * mm), paragraph(note, SMALL)]
    style: list[Any] = [("VALIGN", (0, 0), (-1, -1), "MIDDLE")]
    style += [(f"{side}PADDING", (0, 0), (-1, -1), 0) for side in ("LEFT", "RIGHT", "TOP", "BOTTOM")]
    return Table([[left, QrCode(url, width=_QR_SIZE, height=_QR_SIZE)]], [WIDTH - _QR_SIZE, _QR_SIZE], style=style)


def listing(
    headers: Sequence[str],
    rows: Sequence[Sequence[str]],
    shares: Sequence[float],
    figures: Sequence[bool],
    style: Sequence[Any] = (),
) -> Table:
    """A long table of plain text, with `figures` aligned right. Wrapping is slow, so it is done only at need."""
    widths = [WIDTH * share / sum(shares) - _PADDING for share in shares]
    styles = [_FIGURE if is_figure else _TEXT for is_figure in figures]
    bold = [ParagraphStyle("header", own, fontName=BOLD) for own in styles]
    head = list(starmap(paragraph, zip(headers, bold, strict=True)))
    body = [list(starmap(_cell, zip(row, widths, styles, strict=True))) for row in rows]
    aligned = [("ALIGN", (number, 0), (number, -1), "RIGHT") for number, is_figure in enumerate(figures) if is_figure]
    return grid(head, body, shares, [("FONT", (0, 1), (-1, -1), REGULAR, _SIZE, 9), *aligned, *style])


def _cell(text: str, width: float, style: ParagraphStyle) -> Any:
    line = printable(text).replace("\n", " ")
    if stringWidth(line, REGULAR, _SIZE) <= width:
        return line
    return paragraph(Truncator(line).chars(_LONGEST_CELL), style)
