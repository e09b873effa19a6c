"""The menu, and the page that each role lands on."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.models import Role, User
from core.permissions import Permission, may


@dataclass(frozen=True, eq=False)
class Entry:
    label: StrOrPromise
    route: str
    permission: Permission = Permission.VIEW


@dataclass(frozen=True)
class Group:
    heading: StrOrPromise
    entries: Sequence[Entry]
    open_for: Collection[Role] = ()
    """All groups at once would not fit a laptop's screen. For other roles it is folded, except on its own pages."""


_OFFICE = (Role.ADMIN, Role.MANAGER, Role.PLANNER, Role.VIEWER)
_OVERSIGHT = [
    Entry(_("Overview"), "overview"),
    Entry(_("Reliability and cost"), "reliability"),
    Entry(_("Reports"), "reports"),
]
_WORKSHOP = [
    Entry(_("My jobs today"), "today", Permission.RECORD_WORK),
    Entry(_("Due"), "due"),
    Entry(_("Planning"), "board"),
    Entry(_("Work orders"), "orders"),
    Entry(_("Out of service"), "out-of-service"),
    Entry(_("Defects"), "defects"),
    Entry(_("Inspections"), "inspections"),
    Entry(_("Service history"), "services"),
]
_FLEET = [
    Entry(_("Vehicles"), "vehicles"),
    Entry(_("Shafts"), "shafts"),
    Entry(_("Meter readings"), "readings"),
    Entry(_("Held readings"), "held-readings"),
]
_ENGINEERING = [
    Entry(_("Conversions"), "conversions"),
    Entry(_("Drivelines"), "drivelines"),
    Entry(_("Verify a driveline"), "verify"),
    Entry(_("Calculators"), "calculators"),
]
_REFERENCE = [
    Entry(_("Intervals"), "intervals"),
    Entry(_("Products"), "products"),
    Entry(_("Catalogue tables"), "catalogue"),
]
_DATA = [
    Entry(_("Import"), "import", Permission.IMPORT),
    Entry(_("Telematics"), "senders"),
    Entry(_("Export"), "export"),
    Entry(_("Downloads"), "jobs"),
    Entry(_("API"), "api-reference"),
]
_ADMINISTRATION = [
    Entry(_("Users"), "users", Permission.ADMINISTER),
    Entry(_("Depots"), "depots", Permission.ADMINISTER),
    Entry(_("Status"), "status", Permission.ADMINISTER),
    Entry(_("Audit log"), "audit", Permission.ADMINISTER),
]
MENU = [
    Group(_("Oversight"), _OVERSIGHT, open_for=_OFFICE),
    Group(_("Workshop"), _WORKSHOP, open_for=(*_OFFICE, Role.TECHNICIAN)),
    Group(_("Fleet"), _FLEET, open_for=tuple(Role)),
    Group(_("Engineering"), _ENGINEERING, open_for=(Role.ENGINEER,)),
    Group(_("Reference"), _REFERENCE, open_for=(Role.ENGINEER,)),
    Group(_("Data"), _DATA),
    Group(_("Administration"), _ADMINISTRATION),
]


def landing_page(user: User) -> str:
    match user.role:
        case Role.PLANNER:
            return reverse("due", query={"status": "attention"})
        case Role.TECHNICIAN:
            return reverse("today")
        case Role.ENGINEER:
            return reverse("conversions")
        case Role.FEED:
            return user.get_absolute_url()
        case _:
            return reverse("overview")


def template_context(request: HttpRequest) -> dict[str, Any]:
    user = getattr(request, "user", None)
    if not isinstance(user, User):
        return {}
    urls = {entry: reverse(entry.route) for group in MENU for entry in group.entries if may(user, entry.permission)}
    current = max((url for url in urls.values() if request.path.startswith(url)), key=len, default="")
    menu = []
    for group in MENU:
        if links := {urls[entry]: entry.label for entry in group.entries if entry in urls}:
            is_open = user.role in group.open_for or current in links
            menu.append({"heading": group.heading, "links": links, "is_open": is_open})
    return {"menu": menu, "current_section": current}
