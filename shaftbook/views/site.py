from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache

from core.models import Checkpoint
from core.pages.access import Request, requires
from core.pages.lists import Table
from core.permissions import Permission
from fleet import columns as fleet_columns
from maintenance.columns import schedule as columns
from maintenance.columns.findings import INSPECTIONS
from shaftbook.navigation import landing_page
from shaftbook.search import MOST_OF_A_KIND, search
from sizing.columns import CONVERSIONS


def home(request: Request) -> HttpResponse:
    return redirect(landing_page(request.user))


@requires(Permission.VIEW)
def search_page(request: Request) -> HttpResponse:
    text = request.GET.get("q", "")[:200]
    found = search(request.user, text)
    if len(found.records) == 1:
        return redirect(found.records[0])
    context = {
        "searched": text,
        "vehicles": Table(fleet_columns.VEHICLES, found.vehicles),
        "shafts": Table(fleet_columns.SHAFTS, found.shafts),
        "orders": Table([columns.ORDER_NUMBER, columns.VEHICLE, *columns.ORDERS], found.orders),
        "inspections": Table(INSPECTIONS, found.inspections),
        "conversions": Table(CONVERSIONS, found.conversions),
        "is_cut_short": MOST_OF_A_KIND in (len(found.vehicles), len(found.shafts)),
    }
    return render(request, "shaftbook/search.html", context)


@never_cache
@login_not_required
def health(request: HttpRequest) -> JsonResponse:
    try:
        Checkpoint.objects.exists()
    except DatabaseError:
        return JsonResponse({"status": "no database"}, status=503)
    return JsonResponse({"status": "ok"})
