from collections.abc import Callable
from functools import partial
from typing import Any

from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.accounts.permissions import Permission, may
from core.pages.access import Request, requires
from core.pages.actions import action_page, posted
from core.pages.cells import Badge, Link, Noted
from core.pages.lists import Column, list_page
from fleet import queries
from fleet.filters import SENDER_STATES, SenderFilter
from fleet.forms.vehicles import MatchForm
from fleet.models import Sender
from fleet.services.telematics import match_sender


def _state(sender: Sender) -> Any:
    if sender.is_ignored:
        return Badge(SENDER_STATES["ignored"], "cancelled")
    return sender.vehicle or Badge(SENDER_STATES["unmatched"], "warn")


def _while_unmatched(name: str) -> Callable[[Sender], object]:
    """A column that is empty for a matched sender, whose meters are on its vehicle's page."""
    return lambda sender: None if sender.vehicle else getattr(sender, name)


COLUMNS = [
    Column(gettext_lazy("Sends as"), lambda sender: Noted(sender.identifier, sender.name), sort="identifier"),
    Column(gettext_lazy("System"), "system", sort="system"),
    Column(gettext_lazy("Last heard"), _while_unmatched("read_on"), sort="read_on"),
    Column(gettext_lazy("Odometer"), _while_unmatched("odometer_km"), sort="odometer_km", unit="km"),
    Column(gettext_lazy("Hours"), _while_unmatched("hours"), sort="hours", unit="h"),
    Column(gettext_lazy("Vehicle"), _state, sort="vehicle__key"),
]


@requires(Permission.VIEW)
def sender_list(request: Request) -> HttpResponseBase:
    match = Column("", lambda sender: Link(_("Change") if sender.vehicle else _("Match"), sender.get_absolute_url()))
    return list_page(
        request,
        queries.senders(request.user),
        [*COLUMNS, match] if may(request.user, Permission.EDIT_VEHICLES) else COLUMNS,
        SenderFilter,
        title=_("Telematics"),
        template="fleet/senders.html",
        push_url=request.build_absolute_uri(reverse("api:telematics")),
    )


@requires(Permission.EDIT_VEHICLES)
def sender_match(request: Request, pk: int) -> HttpResponse:
    sender = get_object_or_404(queries.senders(request.user), pk=pk)
    initial = {"vehicle": sender.vehicle and sender.vehicle.fleet_number, "is_ignored": sender.is_ignored}
    return action_page(
        request,
        MatchForm(request.user, posted(request), initial=initial),
        partial(match_sender, request.user, sender),
        title=_("Match %s") % " · ".join(dict.fromkeys(filter(None, [sender.identifier, sender.name]))),
        intro=_("Its meters count for that vehicle from now on, beginning with the last that were heard."),
        submit=_("Save"),
        done=_("It is saved."),
        back="senders",
    )
