from collections.abc import Iterable

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalog.grids import written
from catalog.labels import label
from catalog.models import Product
from catalog.rules.tables import Correction, PrintedColumn
from core.pages.cells import Badge, Noted, Tick
from core.pages.lists import Column, ListTable


def _tube(product: Product) -> str | None:
    if product.tube_mm is None or product.tube_wall_mm is None:
        return None
    return f"{product.tube_mm:g} × {product.tube_wall_mm:g}"


PRODUCTS = [
    Column("", lambda product: Tick("product", product.pk, gettext("Compare %s") % product)),
    Column(_("Product"), lambda product: Noted(product, product.get_design_display()), sort="name"),
    Column(_("Code"), "code", sort="code"),
    Column(_("Limit torque"), "limit_torque_nm", sort="limit_torque_nm", unit="Nm"),
    Column(_("Angle"), "max_angle_deg", sort="max_angle_deg", unit="°"),
    Column(_("Top speed"), "max_rpm", sort="max_rpm", unit="rpm"),
    Column(_("Swing"), "swing_mm", sort="swing_mm", unit="mm"),
    Column(_("Slip"), "slip_mm", sort="slip_mm", unit="mm"),
    Column(_("Tube"), _tube, sort="tube_mm", unit="mm"),
]


def corrections_table(columns: Iterable[PrintedColumn]) -> ListTable:
    rows = [(correction, column) for column in columns for correction in column.corrections]
    return ListTable(_CORRECTIONS, rows)


def _used(correction: Correction, column: PrintedColumn) -> object:
    value = written(correction.figure, column.values.get(correction.figure))
    return [value, Badge(gettext("Doubtful"), "due")] if correction.doubtful else value


_CORRECTIONS = [
    Column(_("Figure"), lambda row: Noted(str(label(row[0].figure)), gettext("size %s") % row[0].size)),
    Column(_("Printed"), lambda row: row[0].printed),
    Column(_("Used"), lambda row: _used(*row)),
    Column(_("Why"), lambda row: row[0].reason),
]
