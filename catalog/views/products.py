from typing import Any

from django.db.models import Case, When
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from catalog import columns, grids, queries
from catalog.datasheets import data_sheet, printed_entry
from catalog.filters import ProductFilter
from catalog.labels import label
from catalog.models import Product, ProductInterval
from catalog.printed import PrintedEntry, PrintedPart
from catalog.rules import designs
from catalog.rules.figures import RANGES
from catalog.rules.limits import OWN_LIMITS
from core.accounts.permissions import Permission, may
from core.pages.access import Request, requires
from core.pages.cells import Link, Noted
from core.pages.lists import Column, ListTable, list_page

MOST_COMPARED = 12


def get_product(code: str) -> Product:
    return get_object_or_404(queries.products(), code=code)


@requires(Permission.VIEW)
def product_list(request: Request) -> HttpResponseBase:
    """Your own products first, then the shafts that can be verified from their data sheets, and bare joints last."""
    rank = Case(
        When(builtin=False, then=0),
        When(design__in=designs.PROPELLER_SHAFTS, then=1),
        When(design="", then=2),
        default=3,
    )
    return list_page(
        request,
        queries.products().order_by(rank, "code"),
        columns.PRODUCTS,
        ProductFilter,
        title=_("Products"),
        template="catalog/products.html",
    )


@requires(Permission.VIEW)
def product_comparison(request: Request) -> HttpResponse:
    ticked = [pk for pk in request.GET.getlist("product") if pk.isdecimal() and len(pk) < 10]
    products = list(queries.products().filter(pk__in=ticked[:MOST_COMPARED]))
    context = {
        "title": _("Compare products"),
        "grid": grids.comparison(products) if products else None,
        "most": MOST_COMPARED if len(ticked) > MOST_COMPARED else None,
    }
    return render(request, "catalog/comparison.html", context)


@requires(Permission.VIEW)
def product_detail(request: Request, code: str) -> HttpResponse:
    product = get_product(code)
    entry = printed_entry(product)
    editable = not product.builtin and may(request.user, Permission.EDIT_CATALOGUE)
    is_shaft = product.design in designs.MAY_BE_A_SHAFT
    limits = {name: queries.limit_of(product, name) for name in OWN_LIMITS if is_shaft}
    context = {
        "title": product.name,
        "product": product,
        "editable": editable,
        "figures": _printed_figures(entry) if entry else _own_figures(product),
        "limits": [(label(name), Noted(grids.written(name, each.value), each.source)) for name, each in limits.items()],
        "intervals": _intervals(product, editable),
    }
    if entry:
        context |= _from_tables(product, entry)
    return render(request, "catalog/product.html", context)


def _own_figures(product: Product) -> list[tuple[object, object]]:
    figures = {name: getattr(product, name) for name in ("flange", *RANGES)}
    return [(label(name), grids.written(name, value)) for name, value in figures.items() if value not in (None, "")]


def _printed_figures(entry: PrintedEntry) -> list[tuple[object, object]]:
    borrowed = entry.borrowed().items()
    return [
        *_facts(PrintedPart(entry.table, entry.column)),
        *((label(name), Noted(grids.written(name, value), source)) for name, (value, source) in borrowed),
    ]


def _facts(part: PrintedPart) -> list[tuple[object, object]]:
    return [(label(name), grids.printed_cell(part.column, name)) for name in part.table.figures]


def _from_tables(product: Product, entry: PrintedEntry) -> dict[str, Any]:
    sheet = data_sheet(product)
    flanges = [
        Column(_("Flange"), "flange.name"),
        Column(_("Largest angle"), "max_angle_deg", unit="°"),
        Column(_("Flange to joint"), "flange_to_joint_mm", unit="mm"),
        Column(_("Friction torque"), lambda each: each.friction_torque_nm or each.flange.friction_torque_nm, unit="Nm"),
        Column(_("Bolts"), lambda each: grids.bolts(sheet.bolts.get(each.flange.code))),
        Column(_("Source"), "source"),
    ]
    parts = [*entry.parts("speeds"), *entry.parts("fitting"), *entry.parts("cross"), *entry.parts("bearing")]
    return {
        "entry": entry,
        "crosses": [(part, _facts(part)) for part in entry.parts("cross")],
        "bearings": [(part, _facts(part)) for part in entry.parts("bearing")],
        "flanges": ListTable(flanges, sheet.fittings),
        "corrections": columns.corrections_table([entry.column, *(part.column for part in parts)]),
    }


def _intervals(product: Product, editable: bool) -> ListTable:
    def controls(interval: ProductInterval) -> object:
        return Link(_("Withdraw"), reverse("product-interval-withdraw", args=[interval.pk])) if editable else ""

    own = [
        Column(_("Task"), "get_kind_display"),
        Column(_("Duty class"), lambda each: each.get_duty_class_display() or _("Every class")),
        Column(_("Every"), "interval"),
        Column("", controls),
    ]
    return ListTable(own, list(product.intervals.all()))
