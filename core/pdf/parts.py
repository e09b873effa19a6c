"""The pieces that printed forms are made of."""

from collections.abc import Sequence
from typing import Any

from reportlab.graphics.barcode.qr import QrCode
from reportlab.lib.units import mm
from reportlab.platypus import Flowable, Spacer, Table

from core.pdf.document import WIDTH
from core.pdf.text import BOLD, INK, MUTED, REGULAR, RULE, SHADE, SMALL, STRONG, TITLE, paragraph, printable

_QR_SIZE = 26 * mm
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
