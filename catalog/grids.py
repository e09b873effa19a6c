"""Tables with a figure to a row and a size or product to a column, as templates/catalog/grid.html shows them."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from catalog import queries, reference
from catalog.labels import label
from catalog.models import Product
from catalog.rules.bolts import BoltTorque
from catalog.rules.figures import RANGES
from catalog.rules.limits import OWN_LIMITS
from catalog.rules.tables import PrintedColumn, PrintedTable
from core.pages.cells import Link, Noted


@dataclass(frozen=True)
class Grid:
    headings: Sequence[object]
    rows: Sequence[tuple[object, Sequence[object]]]


def written(figure: str, value: object) -> str:
    """A figure as text, with every digit that is stored, so that it can be read against the printed page."""
    if value is None:
        return "—"
    if figure == "flange":
        return reference.flanges()[str(value)].name
    if isinstance(value, int | float):
        return f"{value:,.10g}"
    return str(value).replace("x", " × ")


def bolts(torque: BoltTorque | None) -> Noted | None:
    return Noted(f"{torque.torque_nm:g} Nm ±{torque.tolerance_percent:g} %", torque.source) if torque else None


def printed_grid(table: PrintedTable, columns: Sequence[PrintedColumn]) -> Grid:
    def heading(column: PrintedColumn) -> object:
        if table.design is None:
            return column.size or "?"
        return Link(column.size, Product(code=table.code_of(column)).get_absolute_url())

    rows = [(str(label(figure)), [printed_cell(column, figure) for column in columns]) for figure in table.figures]
    return Grid([heading(column) for column in columns], rows)


def printed_cell(column: PrintedColumn, figure: str) -> object:
    value = written(figure, column.values.get(figure))
    for correction in column.corrections:
        if correction.figure == figure:
            return Noted(value, _("doubtful") if correction.doubtful else _("printed: %s") % correction.printed)
    return value


def comparison(products: Sequence[Product]) -> Grid:
    rows: list[tuple[object, Sequence[object]]] = [
        (_("Design"), [product.get_design_display() or "—" for product in products]),
        (_("Flange"), [product.get_flange_display() or "—" for product in products]),
    ]
    for figure in RANGES:
        values = [getattr(product, figure) for product in products]
        if any(value is not None for value in values):
            rows.append((str(label(figure)), [written(figure, value) for value in values]))
    for name in OWN_LIMITS:
        limits = [queries.limit_of(product, name) for product in products]
        rows.append((str(label(name)), [Noted(written(name, each.value), each.source) for each in limits]))
    rows.append((_("Source"), [Noted("", product.source) for product in products]))
    return Grid(products, rows)
