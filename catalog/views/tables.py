"""The makers' tables as they are printed."""

from functools import partial

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from catalog import columns, grids, queries, reference
from catalog.rules.bolts import Flange
from core.accounts.permissions import Permission
from core.pages.access import Request, requires
from core.pages.lists import Column, ListTable


@requires(Permission.VIEW)
def table_list(request: Request) -> HttpResponse:
    tables = sorted(reference.tables().values(), key=lambda table: table.design is None)
    makers = [(maker, [table for table in tables if table.maker == maker.code]) for maker in queries.makers()]
    return render(request, "catalog/tables.html", {"title": _("Catalogue tables"), "makers": makers})


@requires(Permission.VIEW)
def table_detail(request: Request, table_id: str) -> HttpResponse:
    table = reference.tables().get(table_id)
    if not table:
        raise Http404
    context = {
        "title": table.title,
        "printed": table,
        "grid": grids.printed_grid(table, table.columns),
        "corrections": columns.corrections_table(table.columns),
    }
    return render(request, "catalog/table.html", context)


@requires(Permission.VIEW)
def flange_list(request: Request) -> HttpResponse:
    def bolts(maker: str, flange: Flange) -> object:
        return grids.bolts(reference.bolts_of(flange).get(maker))

    makers = queries.makers().filter(code__in={row.maker for row in reference.bolt_torques()})
    shown = [
        Column(_("Flange"), "name"),
        Column(_("Code"), "code"),
        Column(_("Friction torque"), "friction_torque_nm", unit="Nm"),
        *(Column(_("Bolts, %s") % maker, partial(bolts, maker.code)) for maker in makers),
    ]
    context = {"title": _("Flanges and bolt torques"), "table": ListTable(shown, reference.flanges().values())}
    return render(request, "catalog/flanges.html", context)
