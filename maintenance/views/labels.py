from django.http import HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from core.pages.access import Request, requires
from core.pages.actions import refusals_as_messages
from core.pages.lists import filtered
from core.permissions import Permission
from fleet import queries as fleet
from fleet.filters import ShaftFilter, VehicleFilter
from fleet.views.shafts import get_shaft
from fleet.views.vehicles import get_vehicle
from maintenance.services.printing import print_labels


@require_POST
@requires(Permission.VIEW)
def vehicle_labels(request: Request, pk: int | None = None) -> HttpResponse:
    """Of one vehicle, or of the list that the query string filters."""
    _filters, listed = filtered(request, fleet.vehicles(request.user), VehicleFilter, {"state": "active"})
    vehicles = list(listed) if pk is None else [get_vehicle(request, pk)]
    with refusals_as_messages(request):
        return redirect(print_labels(request.user, request.build_absolute_uri("/"), vehicles=vehicles))
    return redirect("vehicles")


@require_POST
@requires(Permission.VIEW)
def shaft_labels(request: Request, pk: int | None = None) -> HttpResponse:
    _filters, listed = filtered(request, fleet.listed(fleet.shafts(request.user)), ShaftFilter)
    shafts = list(listed) if pk is None else [get_shaft(request, pk)]
    with refusals_as_messages(request):
        return redirect(print_labels(request.user, request.build_absolute_uri("/"), shafts=shafts))
    return redirect("shafts")
