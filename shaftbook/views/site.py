from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache

from core.accounts.permissions import Permission
from core.models import Checkpoint
from core.pages.access import Request, requires
from core.pages.lists import ListTable
from fleet import columns as fleet_columns
from maintenance.inspections.columns import INSPECTIONS
from maintenance.orders import columns
from maintenance.schedule.columns import VEHICLE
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
        "vehicles": ListTable(fleet_columns.VEHICLES, found.vehicles),
        "shafts": ListTable(fleet_columns.SHAFTS, found.shafts),
        "orders": ListTable([columns.ORDER_NUMBER, VEHICLE, *columns.ORDERS], found.orders),
        "inspections": ListTable(INSPECTIONS, found.inspections),
        "conversions": ListTable(CONVERSIONS, found.conversions),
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
