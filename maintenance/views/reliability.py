from dataclasses import replace
from typing import Any

from django.http import HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext as _

from core import notation
from core.pages.access import Request, requires
from core.pages.lists import Table, download, export
from core.permissions import Permission
from core.tables.writing import FORMATS
from maintenance.columns.oversight import cost_rate, defect_rate, reliability_columns, repair_rate, total_cost
from maintenance.filters.oversight import ReliabilityFilter
from maintenance.queries.reliability import Group, Grouping, reliability
from maintenance.rules.reliability import PER_KM


@requires(Permission.VIEW)
def reliability_page(request: Request) -> HttpResponseBase:
    filters = ReliabilityFilter(request.GET, request=request)
    per = notation.current().unit.to_km(PER_KM)
    context: dict[str, Any] = {"title": _("Reliability and cost"), "filters": filters.form, "per": per}
    if selection := filters.selection:
        whole, groups = reliability(request.user, selection, filters.form.cleaned_data["since"])
        whole, groups = whole.per(per), [replace(group, rates=group.rates.per(per)) for group in groups]
        if (file_format := request.GET.get("export", "")) in FORMATS:
            return download(_export(groups, file_format), f"reliability.{file_format}")
        figures = (defect_rate, repair_rate, cost_rate, total_cost)
        context |= {"whole": whole, **{figure.__name__: figure(whole) for figure in figures}}
        context["tables"] = {
            by.label: Table(reliability_columns(str(by.label)), [group for group in groups if group.by == by])
            for by in (Grouping if groups else ())
        }
    return render(request, "maintenance/reliability.html", context)


def _export(groups: list[Group], file_format: str) -> bytes:
    columns = reliability_columns(_("Group"), for_export=True)
    return export(columns, groups, file_format)
