from functools import partial
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.utils.translation import gettext as _

from core.pages.access import Request, requires
from core.pages.actions import action_page, posted, void_page
from core.permissions import Permission
from fleet.views.corrections import to_correct
from fleet.views.vehicles import get_vehicle
from maintenance import queries
from maintenance.choices import Incident
from maintenance.forms.findings import EventForm
from maintenance.services import events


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
        template="maintenance/event_form.html",
        title=_("What happened to %s?") % vehicle,
        incidents=list(Incident),
        back=vehicle,
    )


@requires(Permission.REPORT_EVENTS)
def event_void(request: Request, pk: int) -> HttpResponse:
    event = to_correct(request, queries.events(request.user), pk)
    intro = _("Only for an event that never happened. What it made due is no longer due.")
    return void_page(request, event, partial(events.void_event, request.user), intro, back=event.vehicle)
