from functools import partial
from typing import Any

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _

from core.pages.access import Request, requires
from core.pages.actions import action_page, posted, void_page
from core.pages.lists import filtered, list_page
from core.permissions import Permission
from fleet import queries as fleet
from fleet.views.readings import warn_if_held
from fleet.views.shafts import get_shaft
from fleet.views.vehicles import get_vehicle
from maintenance import queries
from maintenance.columns import schedule as columns
from maintenance.filters.schedule import ServiceFilter, StartingPointFilter
from maintenance.forms import schedule as forms
from maintenance.services import work


@requires(Permission.VIEW)
def service_list(request: Request) -> HttpResponseBase:
    return list_page(
        request,
        queries.services(request.user),
        columns.service_columns(request.user, reverse("services"), with_vehicle=True),
        ServiceFilter,
        title=_("Service history"),
        template="maintenance/services.html",
    )


@requires(Permission.RECORD_WORK)
def vehicle_service_add(request: Request, pk: int) -> HttpResponse:
    vehicle = get_vehicle(request, pk)
    fitted = fleet.shafts(request.user).filter(fleet.is_fitted(vehicle=vehicle))
    return action_page(
        request,
        forms.VehicleServiceForm(fitted, posted(request), initial={"date": vehicle.today, **request.GET.dict()}),
        partial(_record, request, vehicle=vehicle),
        title=_("Record a service on %s") % vehicle,
        intro=vehicle.last_read,
        submit=_("Record service"),
        back=vehicle,
    )


@requires(Permission.RECORD_WORK)
def shaft_service_add(request: Request, pk: int) -> HttpResponse:
    shaft = get_shaft(request, pk)
    return action_page(
        request,
        forms.ShaftServiceForm(posted(request), initial={"date": shaft.today}),
        partial(_record, request, shaft=shaft),
        title=_("Record a service on %s") % shaft,
        intro=_("The meters are those of the vehicle that carried it that day."),
        submit=_("Record service"),
        back=shaft,
    )


@requires(Permission.CORRECT_HISTORY)
def service_void(request: Request, pk: int) -> HttpResponse:
    service = get_object_or_404(queries.services(request.user), pk=pk)
    intro = _("It stays on record, and the clocks go back to the service before it.")
    return void_page(request, service, partial(work.void_service, request.user), intro, back="services")


@requires(Permission.PLAN)
def starting_points(request: Request) -> HttpResponse:
    unknown = queries.due_states(request.user).filter(started_on=None).values("vehicle")
    filters, vehicles = filtered(request, fleet.vehicles(request.user).filter(pk__in=unknown), StartingPointFilter)

    def perform(**values: Any) -> None:
        messages.success(request, _("Clocks started: %s.") % work.set_starting_points(request.user, **values))

    return action_page(
        request,
        forms.StartingPointForm(vehicles, posted(request)),
        perform,
        template="maintenance/starting_points.html",
        title=_("Set starting points"),
        intro=_(
            "For shafts with no record, when you know roughly when the work was last done. Only unknown clocks are "
            "started, and each is marked as a starting point, not as a service."
        ),
        submit=_("Start the clocks"),
        filters=filters.form,
        vehicles=vehicles,
        back="due",
    )


def _record(request: Request, **values: Any) -> None:
    service, is_new = work.record_service(request.user, **values)
    messages.success(request, _("The service is recorded.") if is_new else _("This service was on record already."))
    warn_if_held(request, service.reading)
