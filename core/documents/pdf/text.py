"""Fonts and paragraphs. ReportLab's own Paragraph is never used, because its markup can load files and URLs."""

import unicodedata
from collections.abc import Iterator
from functools import cache, partial

import font_roboto
from reportlab.lib.colors import HexColor
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Flowable

from core.units.text import unbroken

REGULAR, BOLD = "Roboto", "RobotoBold"
INK, MUTED, RULE, SHADE = HexColor("#16202a"), HexColor("#4d5966"), HexColor("#9aa5b1"), HexColor("#e9edf1")

BODY = ParagraphStyle("body", fontName=REGULAR, fontSize=8.5, leading=10.5, textColor=INK)
STRONG = ParagraphStyle("strong", BODY, fontName=BOLD)
SMALL = ParagraphStyle("small", BODY, fontSize=7, leading=8.5, textColor=MUTED)
HEADING = ParagraphStyle("heading", STRONG, fontSize=11, leading=13, spaceBefore=9, spaceAfter=3, keepWithNext=1)
TITLE = ParagraphStyle("title", STRONG, fontSize=20, leading=24)


class PlainText(Flowable):
    """A paragraph in one style. It knows no markup, which makes it safe for users' text and quick to lay out."""

    def __init__(self, text: str, style: ParagraphStyle) -> None:
        super().__init__()
        self.style = style  # Flowable takes its spacing and `keepWithNext` from there.
        self._text = text
        self._width_of = partial(pdfmetrics.getFont(style.fontName).stringWidth, size=style.fontSize)
        self._lines: list[str] = []

    def wrap(self, width: float, height: float) -> tuple[float, float]:
        if width != self.width:  # A table asks several times.
            self._lines = [line for part in self._text.splitlines() for line in self._broken(part, width)]
            self.width, self.height = width, len(self._lines) * self.style.leading
        return self.width, self.height

    def split(self, width: float, height: float) -> list[Flowable]:
        self.wrap(width, height)
        fitting = int(height / self.style.leading)
        if fitting >= len(self._lines):
            return [self]
        if fitting < 2:  # One line does not stay behind alone.
            return []
        parts = self._lines[:fitting], self._lines[fitting:]
        return [PlainText("".join(f"{line}\n" for line in lines), self.style) for lines in parts]

    def draw(self) -> None:
        style = self.style
        text = self.canv.beginText(0, self.height - style.fontSize)
        text.setFont(style.fontName, style.fontSize, style.leading)
        text.setFillColor(style.textColor)
        for line in self._lines:
            if style.alignment == TA_RIGHT:
                text.setTextOrigin(self.width - self._width_of(line), text.getY())
            text.textLine(line)
        self.canv.drawText(text)

    def _broken(self, text: str, width: float) -> Iterator[str]:
        words = list(filter(None, text.split(" ")))  # Not at a no-break space.
        whole = " ".join(words)
        if self._width_of(whole) <= width:
            yield whole
            return
        line, space = list[str](), self._width_of(" ")
        room = width
        for word, needed in (piece for each in words for piece in self._pieces(each, width)):
            if line and needed > room:
                yield " ".join(line)
                line, room = [], width
            line.append(word)
            room -= needed + space
        yield " ".join(line)

    def _pieces(self, word: str, width: float) -> Iterator[tuple[str, float]]:
        """Cut a word that is longer than a line. Yields each piece with its width."""
        needed = self._width_of(word)
        if needed <= width:
            yield word, needed
            return
        piece = ""
        for letter in word:
            if piece and self._width_of(piece + letter) > width:
                yield piece, width
                piece = ""
            piece += letter
        yield piece, self._width_of(piece)


@cache
def load_fonts() -> frozenset[str]:
    """Register the fonts, and return the characters that they can print."""
    fonts = [TTFont(name, font_roboto.font_files[name]) for name in (REGULAR, BOLD)]
    for font in fonts:
        pdfmetrics.registerFont(font)
    return frozenset(map(chr, fonts[0].face.charToGlyph)) | {"\n"}


def printable(text: object) -> str:
    """Text that the font can print. A letter that it lacks becomes its code point, and is never dropped."""
    known = load_fonts()
    composed = unicodedata.normalize("NFC", str(text)).replace("\r", "").replace("\t", " ")
    if known.issuperset(composed):
        return composed
    return "".join(letter if letter in known else f"[U+{ord(letter):04X}]" for letter in composed)


def paragraph(text: object, style: ParagraphStyle = BODY) -> PlainText:
    return PlainText(printable(unbroken(text)), style)
