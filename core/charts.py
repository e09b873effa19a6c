"""Charts are drawn once, for page and PDF."""

import re
from collections.abc import Sequence
from typing import Any

from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe
from reportlab.graphics import renderSVG
from reportlab.graphics.charts.lineplots import LinePlot
from reportlab.graphics.shapes import Drawing, String
from reportlab.graphics.widgets.markers import makeMarker
from reportlab.lib.colors import HexColor

from core.pdf.text import INK, MUTED, REGULAR, RULE, SHADE, load_fonts, printable

Points = Sequence[tuple[float, float]]

_ACCENT, _BAD = HexColor("#0b6380"), HexColor("#b3261e")
_WIDTH, _HEIGHT, _TEXT = 380, 190, 10


def limit_chart(
    points: Points, trend: Points, limit: float, *, x_label: str, y_label: str, limit_label: str
) -> Drawing:
    """Measured points below or above a limit, with a dashed trend line if there is one."""
    load_fonts()
    right = max(1.05 * max(x for x, _y in [*points, *trend]), 10)
    top = 1.2 * max(limit, *(y for _x, y in points))
    plot = LinePlot()
    plot.x, plot.y, plot.width, plot.height = 42, 34, _WIDTH - 66, _HEIGHT - 54
    plot.data = [[(0, limit), (right, limit)], list(points), *([list(trend)] if trend else [])]
    plot.lines[0].strokeColor, plot.lines[0].strokeWidth = _BAD, 1.2
    plot.lines[1].strokeColor, plot.lines[1].symbol = _ACCENT, makeMarker("FilledCircle", size=5, fillColor=_ACCENT)
    plot.lines[2].strokeColor, plot.lines[2].strokeDashArray = MUTED, (3, 3)
    for axis, most, digits in ((plot.xValueAxis, right, 0), (plot.yValueAxis, top, 2)):
        axis.valueMin, axis.valueMax, axis.maximumTicks = 0, most, 6
        axis.strokeColor, axis.labelTextFormat = RULE, f"{{:,.{digits}f}}".format
        axis.labels.fontName, axis.labels.fontSize, axis.labels.fillColor = REGULAR, _TEXT, INK
    plot.yValueAxis.labels.dx = -9
    plot.yValueAxis.visibleGrid, plot.yValueAxis.gridStrokeColor = True, SHADE

    drawing = Drawing(_WIDTH, _HEIGHT, plot)
    font: dict[str, Any] = {"fontName": REGULAR, "fontSize": _TEXT}
    drawing.add(String(2, _HEIGHT - 10, printable(y_label), fillColor=MUTED, **font))
    drawing.add(String(plot.x + plot.width / 2, 3, printable(x_label), fillColor=MUTED, textAnchor="middle", **font))
    drawing.add(
        String(plot.x + 5, plot.y + plot.height * limit / top + 4, printable(limit_label), fillColor=_BAD, **font)
    )
    return drawing


def as_svg(drawing: Drawing, description: str) -> SafeString:
    """For use inside a page. ReportLab escapes the drawing's text."""
    document = renderSVG.drawToString(drawing)
    shapes = re.sub(r"<(title|desc)>.*?</\1>", "", document[document.index(">", document.index("<svg")) + 1 :])
    opening = '<svg class="chart" viewBox="0 0 {} {}" role="img" aria-label="{}">{}'
    return format_html(opening, drawing.width, drawing.height, description, mark_safe(shapes))
