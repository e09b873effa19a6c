from functools import partial

from django.http import FileResponse, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from core.accounts.permissions import Permission, may
from core.pages.access import Request, requires
from core.pages.actions import refusals_as_messages
from core.pages.lists import ListTable, filtered, list_page
from fleet import queries as fleet
from fleet.filters import ShaftFilter, VehicleFilter
from fleet.views.corrections import void_with_reading_page
from fleet.views.shafts import get_shaft
from fleet.views.vehicles import get_vehicle
from maintenance.inspections import columns, queries
from maintenance.inspections.display import photo_response
from maintenance.inspections.filters import InspectionFilter
from maintenance.inspections.queries.checklists import checklist_url
from maintenance.inspections.services import printing, signing
from maintenance.models import Inspection
from maintenance.schedule.queries import on_damaged_shaft


@requires(Permission.VIEW)
def inspection_list(request: Request) -> HttpResponseBase:
    return list_page(
        request,
        queries.inspections(request.user),
        columns.INSPECTIONS,
        InspectionFilter,
        title=_("Inspections"),
        template="maintenance/inspections/inspections.html",
    )


@requires(Permission.VIEW)
def inspection_detail(request: Request, pk: int) -> HttpResponse:
    inspection, user = _get_inspection(request, pk), request.user
    shaft_is_ours = fleet.shafts(user).filter(pk=inspection.shaft_id).exists()
    is_planner = may(user, Permission.CORRECT_HISTORY)
    may_correct = is_planner or (may(user, Permission.RECORD_WORK) and inspection.signed_by == user.username)
    services = inspection.services.filter(voided_at=None)
    context = {
        "inspection": inspection,
        "shaft_is_ours": shaft_is_ours,
        "results": ListTable(columns.RESULTS, inspection.results),
        "closed_defects": ListTable(
            columns.DEFECTS, queries.defects(user).filter(inspection=inspection).exclude(closed_on=None)
        ),
        "services": services,
        "is_on_damaged_shaft": services.filter(on_damaged_shaft()).exists(),
        "repeats": [] if inspection.voided_at else queries.others_on_the_job(user, inspection),
        "may_void": is_planner or signing.may_correct_unaided(user, inspection),
        "replacement": Inspection.objects.filter(replaces=inspection).first(),
    }
    if may_correct and shaft_is_ours and not inspection.voided_at:
        context["correction_url"] = checklist_url(inspection.shaft, inspection.kinds, corrects=inspection.pk)
    return render(request, "maintenance/inspections/inspection.html", context)


@requires(Permission.RECORD_WORK)
def inspection_void(request: Request, pk: int) -> HttpResponse:
    inspection = _get_inspection(request, pk)
    intro = _("It stays on record. Its services and defects no longer count. To mend a slip, correct it instead.")
    void = partial(signing.void_inspection, request.user)
    return void_with_reading_page(request, inspection, inspection.reading, void, intro, back=inspection)


@require_POST
@requires(Permission.VIEW)
def inspection_print(request: Request, pk: int) -> HttpResponse:
    return redirect(
        printing.print_inspection(request.user, _get_inspection(request, pk), request.build_absolute_uri("/"))
    )


@requires(Permission.VIEW)
def photo(request: Request, pk: int) -> FileResponse:
    return photo_response(get_object_or_404(queries.photos(request.user), pk=pk))


def _get_inspection(request: Request, pk: int) -> Inspection:
    return get_object_or_404(queries.inspections(request.user), pk=pk)


@require_POST
@requires(Permission.VIEW)
def vehicle_labels(request: Request, pk: int | None = None) -> HttpResponse:
    """Prints the labels of one vehicle, or of the list that the query string filters."""
    _filters, listed = filtered(request, fleet.vehicles(request.user), VehicleFilter, {"state": "active"})
    vehicles = list(listed) if pk is None else [get_vehicle(request, pk)]
    with refusals_as_messages(request):
        return redirect(printing.print_labels(request.user, request.build_absolute_uri("/"), vehicles=vehicles))
    return redirect("vehicles")


@require_POST
@requires(Permission.VIEW)
def shaft_labels(request: Request, pk: int | None = None) -> HttpResponse:
    _filters, listed = filtered(request, fleet.listed(fleet.shafts(request.user)), ShaftFilter)
    shafts = list(listed) if pk is None else [get_shaft(request, pk)]
    with refusals_as_messages(request):
        return redirect(printing.print_labels(request.user, request.build_absolute_uri("/"), shafts=shafts))
    return redirect("shafts")
