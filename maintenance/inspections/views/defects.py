from functools import partial
from typing import Any

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from core.accounts.permissions import Permission
from core.pages.access import Request, requires
from core.pages.actions import action_page, posted, void_page
from core.pages.forms import ReasonForm
from core.pages.lists import list_page
from fleet.services.corrections import corrector
from fleet.views.corrections import to_correct
from fleet.views.vehicles import get_vehicle
from maintenance.choices import Incident, Severity
from maintenance.inspections import columns, queries
from maintenance.inspections.display import defect_status
from maintenance.inspections.filters import DefectFilter, OutOfServiceFilter
from maintenance.inspections.forms import DeferralForm, EventForm, MendingForm
from maintenance.inspections.services import defects, events
from maintenance.models import Defect


@requires(Permission.VIEW)
def out_of_service_list(request: Request) -> HttpResponseBase:
    return list_page(
        request,
        queries.out_of_service(request.user),
        columns.OUT_OF_SERVICE,
        OutOfServiceFilter,
        title=_("Out of service"),
        template="maintenance/inspections/out_of_service.html",
    )


@requires(Permission.VIEW)
def defect_list(request: Request) -> HttpResponseBase:
    return list_page(
        request,
        queries.defects(request.user),
        [columns.DEFECT_VEHICLE, *columns.DEFECTS],
        DefectFilter,
        defaults={"state": "open"},
        title=_("Defects"),
        template="maintenance/inspections/defects.html",
    )


@requires(Permission.VIEW)
def defect_detail(request: Request, pk: int) -> HttpResponse:
    defect = _get_defect(request, pk)
    context = {
        "defect": defect,
        "severity": Severity(defect.severity),
        "status": defect_status(defect),
        "may_undo_mending": defect.mended_on and corrector(request.user, ["mended"])(defect),
        "inspection": queries.inspections(request.user).filter(pk=defect.inspection_id).first(),
    }
    return render(request, "maintenance/inspections/defect.html", context)


@requires(Permission.RECORD_WORK)
def defect_mend(request: Request, pk: int) -> HttpResponse:
    defect = _get_defect(request, pk)
    return action_page(
        request,
        MendingForm(posted(request), initial={"mended_on": defect.shaft.today}),
        partial(defects.mend_defect, request.user, defect),
        title=_("Mend: %s") % defect,
        intro=_("Once all its defects are mended, the inspection counts as passed."),
        submit=_("Record as mended"),
        done=_("The defect is closed."),
        back=defect,
    )


@requires(Permission.RECORD_WORK)
def defect_undo_mending(request: Request, pk: int) -> HttpResponse:
    defect = to_correct(request, queries.defects(request.user), pk)
    return action_page(
        request,
        ReasonForm(posted(request)),
        partial(defects.undo_mending, request.user, defect),
        title=_("Not mended: %s") % defect,
        intro=_("For the wrong defect or the wrong day. It is open again, and its inspection no longer counts."),
        submit=_("Undo mending"),
        done=_("It is no longer recorded as mended."),
        back=defect,
    )


@requires(Permission.DEFER_DEFECTS)
def defect_defer(request: Request, pk: int) -> HttpResponse:
    defect = _get_defect(request, pk)
    return action_page(
        request,
        DeferralForm(posted(request)),
        partial(defects.defer_defect, request.user, defect),
        title=_("Defer: %s") % defect,
        intro=_("It stays visible, under your name. Its inspection does not count until it is mended."),
        submit=_("Defer"),
        done=_("The defect is deferred."),
        back=defect,
    )


def _get_defect(request: Request, pk: int) -> Defect:
    return get_object_or_404(queries.defects(request.user), pk=pk)


@requires(Permission.REPORT_EVENTS)
def event_add(request: Request, pk: int) -> HttpResponse:
    vehicle = get_vehicle(request, pk)

    def perform(**values: Any) -> None:
        event = events.report_event(request.user, vehicle, **values)
        messages.success(request, f"{event.get_kind_display()}. {event.consequence}.")

    return action_page(
        request,
        EventForm(posted(request), initial={"date": vehicle.today}),
        perform,
        template="maintenance/inspections/event_form.html",
        title=_("What happened to %s?") % vehicle,
        incidents=list(Incident),
        back=vehicle,
    )


@requires(Permission.REPORT_EVENTS)
def event_void(request: Request, pk: int) -> HttpResponse:
    event = to_correct(request, queries.events(request.user), pk)
    intro = _("Only for an event that never happened. What it made due is no longer due.")
    return void_page(request, event, partial(events.void_event, request.user), intro, back=event.vehicle)
