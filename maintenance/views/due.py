from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from core.pages.access import Request, requires
from core.pages.lists import Table, list_page
from core.permissions import Permission
from maintenance import queries
from maintenance.choices import DueStatus
from maintenance.columns import schedule as columns
from maintenance.explanations import explain
from maintenance.filters.schedule import DueFilter
from maintenance.queries.overview import overview

_MOST_URGENT = 10
_COLUMNS = [columns.DUE_STATUS, columns.VEHICLE, *columns.DUE_SHAFT, *columns.DUE]


@requires(Permission.VIEW)
def overview_page(request: Request) -> HttpResponse:
    urgent = queries.with_status(queries.due_states(request.user), DueStatus.OVERDUE, DueStatus.DUE)
    figures = overview(request.user)
    concerns = [
        (figures.open_defects, _("Open defects"), reverse("defects")),
        (figures.lacking_a_shaft, _("Vehicles missing a shaft"), reverse("vehicles", query={"attention": "no-shaft"})),
        (figures.held_readings, _("Held readings"), reverse("held-readings")),
        (figures.silent, _("Vehicles with a silent meter"), reverse("vehicles", query={"attention": "silent"})),
        (figures.never_read, _("Vehicles never read"), reverse("vehicles", query={"attention": "never-read"})),
        (figures.unidentified, _("Unidentified shafts"), reverse("shafts", query={"state": "unidentified"})),
    ]
    context = {
        "figures": figures,
        "statuses": [(status, getattr(figures, status)) for status in DueStatus],
        "concerns": [concern for concern in concerns if concern[0]],
        "urgent": Table(_COLUMNS, urgent[:_MOST_URGENT]),
    }
    return render(request, "maintenance/overview.html", context)


@requires(Permission.VIEW)
def due_list(request: Request) -> HttpResponseBase:
    return list_page(
        request, queries.due_states(request.user), _COLUMNS, DueFilter, title=_("Due"), template="maintenance/due.html"
    )


@requires(Permission.VIEW)
def due_detail(request: Request, pk: int) -> HttpResponse:
    state = get_object_or_404(queries.due_states(request.user), pk=pk)
    context = {"state": state, "lines": explain(state, state.vehicle.today), "order": columns.open_order(state)}
    return render(request, "maintenance/due_state.html", context)
