from functools import lru_cache
from typing import Any
from urllib.parse import urlencode

from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils.safestring import SafeString
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from core.charts import as_svg
from core.pages.access import Request, requires
from core.pages.cells import Link
from core.pages.lists import Column, Table, list_page
from core.paging import rows_between
from core.permissions import Permission
from fleet import queries as fleet
from fleet.filters import SelectionFilter
from fleet.queries.selection import Selection
from maintenance import queries
from maintenance.choices import DueStatus
from maintenance.columns import oversight as columns
from maintenance.columns import schedule
from maintenance.filters.oversight import PastStandingFilter, StandingFilter, WornShaftFilter
from maintenance.queries import overview, standing
from maintenance.queries.wear import near_the_limit
from maintenance.reporting.timeliness import month_name, standing_chart
from maintenance.rules.compliance import Standing

_MOST_URGENT = 10
_URGENT_COLUMNS = [schedule.DUE_STATUS, schedule.VEHICLE, *schedule.DUE_SHAFT, *schedule.DUE]
_CHART_WIDTH = 400


@requires(Permission.VIEW)
def overview_page(request: Request) -> HttpResponse:
    filters = SelectionFilter(request.GET, request=request)
    context: dict[str, Any] = {"filters": filters.form, "has_any": fleet.vehicles(request.user).exists()}
    if context["has_any"] and (selection := filters.selection):
        part = overview.Part(request.user, selection)
        context |= _figures(part) | _trend(part) | {"selection": selection, "query": urlencode(selection.query)}
        states = queries.due_states(request.user).filter(selection.where("vehicle"))
        urgent = queries.with_status(states, DueStatus.OVERDUE, DueStatus.DUE)
        context["urgent"] = Table(_URGENT_COLUMNS, rows_between(urgent, 0, _MOST_URGENT))
    return render(request, "maintenance/overview.html", context)


@requires(Permission.VIEW)
def standing_list(request: Request) -> HttpResponseBase:
    rows, title = standing.standings(request.user), _("Vehicles by standing")
    return list_page(
        request, rows, columns.STANDINGS, StandingFilter, title=title, template="maintenance/standing.html"
    )


@requires(Permission.VIEW)
def past_standing_list(request: Request) -> HttpResponseBase:
    return list_page(
        request,
        standing.past_standings(request.user),
        columns.PAST_STANDINGS,
        PastStandingFilter,
        title=_("Vehicles at the ends of months"),
        template="maintenance/past_standing.html",
    )


@requires(Permission.VIEW)
def worn_shaft_list(request: Request) -> HttpResponseBase:
    return list_page(
        request,
        near_the_limit(request.user),
        columns.WORN_SHAFTS,
        WornShaftFilter,
        title=_("Shafts near their wear limit"),
        template="maintenance/worn_shafts.html",
    )


def _figures(part: overview.Part) -> dict[str, Any]:
    figures = {
        tile.name: {"tile": tile, "count": tile.count(part), "url": tile.url(part.selection)} for tile in overview.TILES
    }
    states = {tile.state for tile in overview.TILES if figures[tile.name]["count"]}
    return {
        "figures": figures,
        "vehicles": [figures[tile.name] for tile in overview.VEHICLES],
        "groups": {heading: [figures[tile.name] for tile in tiles] for heading, tiles in overview.GROUPS.items()},
        "tally": part.tally,
        "is_failing": bool(states & {"fail", "overdue"}),
        "has_gaps": "unknown" in states,
        "has_warnings": "warn" in states,
    }


def _trend(part: overview.Part) -> dict[str, Any]:
    if not (past := standing.trend(part.actor, part.selection)):
        return {}
    now, before = part.tally.share_up_to_date, past[-1].share_up_to_date
    counts = [_past_count(part.selection, each) for each in reversed(Standing)]
    return {
        "chart": _chart(tuple(past), part.tally, get_language()),
        "last_month": past[-1],
        "awaiting": standing.awaiting_trend(part.vehicles).count(),
        "change": None if now is None or before is None else round(now - before, 1),
        "months": Table(
            [Column(_("Date"), "day"), Column(_("Share"), "share_up_to_date", unit="%"), *counts], past[::-1]
        ),
    }


@lru_cache(64)
def _chart(past: tuple[standing.Tally, ...], now: standing.Tally, _language: str) -> SafeString:
    """Drawing it takes as long as the rest of the page."""
    chart = standing_chart([*past, now], [*(month_name(each.day) for each in past), _("Now")], _CHART_WIDTH)
    return as_svg(
        chart, _("The share of vehicles up to date, overdue, unknown and out of service at the end of each month")
    )


def _past_count(selection: Selection, which: Standing) -> Column:
    def link(tally: standing.Tally) -> Link:
        query = {"day": tally.day.isoformat(), "standing": which.value, **selection.query}
        return Link(tally.count(which), reverse("past-standing", query=query))

    return Column(which.label, link, unit="")
