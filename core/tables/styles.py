"""How a file writes its dates and numbers, decided from all of its rows before the first is read."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from core.batches import batches
from core.tables import dates, limits, numbers
from core.tables.columns import Layout
from core.tables.fields import Field, Type
from core.tables.options import ReadOptions
from core.tables.table import Row


@dataclass(frozen=True)
class Style:
    """Of one column. What is empty is not known, and a cell that depends on it is a problem."""

    date_order: str = ""
    decimal_mark: str = ""
    likely_mark: str = ""
    """Not proven, but usual in such a file. The user is told when a value rests on it."""


@dataclass(frozen=True)
class Survey:
    styles: dict[str, Style]
    rows: int
    last_row: int


def survey(
    rows: Iterable[Row], layout: Layout, fields: Mapping[str, Field], options: ReadOptions, separator: str
) -> Survey:
    """A column's own cells count first, then the file's other columns. One that contradicts itself has no style."""
    orders = {name: set[str]() for name in layout.sources if fields[name].type is Type.DATE}
    marks = {name: set[str]() for name in layout.sources if fields[name].type.is_numeric}
    count = last_row = 0
    for batch in batches(rows, 5000):
        count, last_row = count + len(batch), batch[-1].number
        limits.check_rows(count)
        for name, proven in orders.items():
            proven |= dates.proven_orders(_texts(batch, layout.sources[name].index))
        for name, proven in marks.items():
            numbers.add_proven_marks(proven, _texts(batch, layout.sources[name].index))

    samples = (text for name in orders for text in layout.samples(layout.sources[name]))
    likely_mark = _usual_mark(separator, any(map(dates.is_dotted, samples)))
    styles = {}
    for name in fields:
        hint = dates.order_in(layout.sources[name].header) if name in orders else ""
        styles[name] = Style(
            options.date_order or _only(orders.get(name) or ({hint} if hint else set().union(*orders.values()))),
            numbers.DECIMAL_MARKS.get(options.decimal) or _only(marks.get(name, set())),
            "" if marks.get(name) else _only(set().union(*marks.values())) or likely_mark,
        )
    return Survey(styles, count, last_row)


def _texts(rows: list[Row], index: int) -> set[str]:
    cells = {cells[index] for _number, cells in rows if index < len(cells)}
    return {cell for cell in cells if isinstance(cell, str)}


def _only(proven: set[str]) -> str:
    return min(proven) if len(proven) == 1 else ""


def _usual_mark(separator: str, has_dotted_dates: bool) -> str:
    """Spreadsheets separate by semicolons where the comma is the decimal mark."""
    if separator == ";":
        return "," if has_dotted_dates else ""
    return "" if has_dotted_dates else "."
