"""Charts are drawn once, for page and PDF."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from math import ceil
from typing import Any

from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe
from reportlab.graphics import renderSVG
from reportlab.graphics.charts.barcharts import VerticalBarChart
from reportlab.graphics.charts.lineplots import LinePlot
from reportlab.graphics.shapes import Drawing, Rect, String
from reportlab.graphics.widgets.markers import makeMarker
from reportlab.lib.colors import Color, HexColor

from core.documents.pdf.text import INK, MUTED, REGULAR, RULE, SHADE, load_fonts, printable

Points = Sequence[tuple[float, float]]

ACCENT, BAD, VAGUE = HexColor("#0b6380"), HexColor("#b3261e"), HexColor("#c3cbd3")
_WIDTH, _HEIGHT, _TEXT = 380, 190, 10
_MOST_LABELS = 13


@dataclass(frozen=True)
class Series:
    label: str
    values: Sequence[float]
    colour: Color = ACCENT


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
    plot.lines[0].strokeColor, plot.lines[0].strokeWidth = BAD, 1.2
    plot.lines[1].strokeColor, plot.lines[1].symbol = ACCENT, makeMarker("FilledCircle", size=5, fillColor=ACCENT)
    plot.lines[2].strokeColor, plot.lines[2].strokeDashArray = MUTED, (3, 3)
    for axis, most, digits in ((plot.xValueAxis, right, 0), (plot.yValueAxis, top, 2)):
        axis.valueMin, axis.valueMax, axis.maximumTicks = 0, most, 6
        axis.labelTextFormat = f"{{:,.{digits}f}}".format
        style_axis(axis, _TEXT)
    plot.yValueAxis.labels.dx = -9
    plot.yValueAxis.visibleGrid, plot.yValueAxis.gridStrokeColor = True, SHADE

    drawing = Drawing(_WIDTH, _HEIGHT, plot)
    font: dict[str, Any] = {"fontName": REGULAR, "fontSize": _TEXT}
    drawing.add(String(2, _HEIGHT - 10, printable(y_label), fillColor=MUTED, **font))
    drawing.add(String(plot.x + plot.width / 2, 3, printable(x_label), fillColor=MUTED, textAnchor="middle", **font))
    drawing.add(
        String(plot.x + 5, plot.y + plot.height * limit / top + 4, printable(limit_label), fillColor=BAD, **font)
    )
    return drawing


def bar_chart(
    categories: Sequence[str], series: Sequence[Series], title: str, *, top: float = 0, width: float = _WIDTH
) -> Drawing:
    """Stacked bars, with a legend if there are several series. `top` fixes the end of the scale."""
    load_fonts()
    height, size = 150, 8
    chart: Any = VerticalBarChart()
    chart.x, chart.y, chart.width, chart.height = 34, 26, width - 38, height - 48
    chart.data = [list(each.values) for each in series]
    for number, each in enumerate(series):
        chart.bars[number].fillColor, chart.bars[number].strokeColor = each.colour, None
    step = ceil(len(categories) / _MOST_LABELS)
    names = [printable(name) if number % step == 0 else "" for number, name in enumerate(categories)]
    across, up = chart.categoryAxis, chart.valueAxis
    across.style, across.categoryNames, across.visibleTicks, across.labels.dy = "stacked", names, False, -3
    across.labels.textAnchor = "middle"
    # A scale of at least five keeps the ticks of a count whole.
    up.valueMin, up.valueSteps = 0, _ticks(top or max(5, *map(sum, zip(*chart.data, strict=True))))
    up.valueMax = up.valueSteps[-1]
    up.labelTextFormat, up.visibleGrid, up.gridStrokeColor = "{:,.0f}".format, True, SHADE
    chart.groupSpacing = max(3, 60 / len(categories))
    style_axis(across, size)
    style_axis(up, size)
    up.labels.dx = -8

    drawing = Drawing(width, height, chart)
    font: dict[str, Any] = {"fontName": REGULAR, "fontSize": size, "fillColor": MUTED}
    drawing.add(String(0, height - 10, printable(title), **font))
    right = width - 4
    for each in reversed(series if len(series) > 1 else []):
        label = String(right, height - 10, printable(each.label), textAnchor="end", **font)
        right = label.getBounds()[0] - 13
        drawing.add(label)
        swatch: dict[str, Any] = {"fillColor": each.colour, "strokeColor": None}
        drawing.add(Rect(right, height - 11, 7, 7, **swatch))
        right -= 12
    return drawing


def style_axis(axis: Any, size: float) -> None:
    axis.strokeColor = RULE
    axis.labels.fontName, axis.labels.fontSize, axis.labels.fillColor = REGULAR, size, INK


def as_svg(drawing: Drawing, description: str) -> SafeString:
    """The drawing as SVG for use inside a page. ReportLab escapes the drawing's text."""
    document = renderSVG.drawToString(drawing)
    shapes = document[document.index(">", document.index("<svg")) + 1 :]
    # Ids and clip paths would clash between the charts of one page, and a page's policy may forbid style attributes.
    shapes = re.sub(r"<(title|desc|clipPath)\b.*?</\1>", "", shapes, flags=re.DOTALL)
    shapes = re.sub(r"<[^>]+>", lambda tag: re.sub(r' (id|style)="([^"]*)"', _as_attributes, tag[0]), shapes)
    opening = '<svg class="chart" viewBox="0 0 {} {}" role="img" aria-label="{}">{}'
    return format_html(opening, drawing.width, drawing.height, description, mark_safe(shapes))


def _as_attributes(found: re.Match[str]) -> str:
    rules = re.findall(r"([\w-]+): *([^;]+)", found[2]) if found[1] == "style" else []
    return "".join(f' {name}="{value}"' for name, value in dict(rules).items() if name != "clip-path")


def _ticks(highest: float) -> list[int]:
    """Round values from zero, of which the last is not below `highest`.

    >>> _ticks(55), _ticks(100)
    ([0, 20, 40, 60], [0, 20, 40, 60, 80, 100])
    """
    steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
    step = next(each for each in steps if 5 * each >= highest)
    return list(range(0, ceil(highest) + step, step))
