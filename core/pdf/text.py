"""Fonts and paragraphs. ReportLab's own Paragraph is never used, because its markup can load files and URLs."""

import unicodedata
from functools import cache

import font_roboto
from reportlab.lib.colors import HexColor
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from core.pdf.plain_text import PlainText
from core.text import unbroken

REGULAR, BOLD = "Roboto", "RobotoBold"
INK, MUTED, RULE, SHADE = HexColor("#16202a"), HexColor("#4d5966"), HexColor("#9aa5b1"), HexColor("#e9edf1")

BODY = ParagraphStyle("body", fontName=REGULAR, fontSize=8.5, leading=10.5, textColor=INK)
STRONG = ParagraphStyle("strong", BODY, fontName=BOLD)
SMALL = ParagraphStyle("small", BODY, fontSize=7, leading=8.5, textColor=MUTED)
HEADING = ParagraphStyle("heading", STRONG, fontSize=11, leading=13, spaceBefore=9, spaceAfter=3, keepWithNext=1)
TITLE = ParagraphStyle("title", STRONG, fontSize=20, leading=24)


@cache
def load_fonts() -> frozenset[str]:
    """Register the fonts, and return the characters that they can print."""
    fonts = [TTFont(name, font_roboto.font_files[name]) for name in (REGULAR, BOLD)]
    for font in fonts:
        pdfmetrics.registerFont(font)
    return frozenset(map(chr, fonts[0].face.charToGlyph)) | {"\n"}


def printable(text: object) -> str:
    """A letter that the font lacks is printed as its code point, never dropped."""
    known = load_fonts()
    composed = unicodedata.normalize("NFC", str(text)).replace("\r", "").replace("\t", " ")
    if known.issuperset(composed):
        return composed
    return "".join(letter if letter in known else f"[U+{ord(letter):04X}]" for letter in composed)


def paragraph(text: object, style: ParagraphStyle = BODY) -> PlainText:
    return PlainText(printable(unbroken(text)), style)
