from typing import Any, Literal

from reportlab.graphics.shapes import String
from reportlab.lib.colors import Color, HexColor

from core.documents.charts import BAD
from core.documents.pdf.text import INK, REGULAR, printable
from sizing.engine.results import Verdict

STEEL, UNIT, WHITE = HexColor("#c9dde5"), HexColor("#dfe4e9"), HexColor("#ffffff")
GOOD = HexColor("#d9eee1")
TONES = {
    Verdict.FAIL: (BAD, HexColor("#f3b9b4")),
    Verdict.WARN: (HexColor("#815300"), HexColor("#f6dc9c")),
}
"""The colours of line and fill, for the verdicts that are marked."""
Anchor = Literal["start", "middle", "end"]


def label(x: float, y: float, text: object, colour: Color = INK, anchor: Anchor = "middle", **font: Any) -> String:
    font = {"fontName": REGULAR, "fontSize": 11, **font}
    return String(x, y, printable(text), fillColor=colour, textAnchor=anchor, **font)
