"""The menu, and the page that each role lands on."""

from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.models import Role, User
from core.permissions import Permission, may


@dataclass(frozen=True)
class Entry:
    label: StrOrPromise
    route: str
    permission: Permission = Permission.VIEW


MENU: dict[StrOrPromise, list[Entry]] = {
    _("Oversight"): [
        Entry(_("Overview"), "overview"),
        Entry(_("Reliability and cost"), "reliability"),
        Entry(_("Reports"), "reports"),
    ],
    _("Workshop"): [
        Entry(_("My jobs today"), "today", Permission.RECORD_WORK),
        Entry(_("Due"), "due"),
        Entry(_("Planning"), "board"),
        Entry(_("Work orders"), "orders"),
        Entry(_("Out of service"), "out-of-service"),
        Entry(_("Defects"), "defects"),
        Entry(_("Inspections"), "inspections"),
        Entry(_("Service history"), "services"),
    ],
    _("Fleet"): [
        Entry(_("Vehicles"), "vehicles"),
        Entry(_("Shafts"), "shafts"),
        Entry(_("Meter readings"), "readings"),
        Entry(_("Held readings"), "held-readings"),
    ],
    _("Engineering"): [
        Entry(_("Conversions"), "conversions"),
        Entry(_("Drivelines"), "drivelines"),
        Entry(_("Verify a driveline"), "verify"),
        Entry(_("Calculators"), "calculators"),
    ],
    _("Reference"): [
        Entry(_("Intervals"), "intervals"),
        Entry(_("Products"), "products"),
        Entry(_("Catalogue tables"), "catalogue"),
    ],
    _("Data"): [
        Entry(_("Import"), "import", Permission.IMPORT),
        Entry(_("Telematics"), "senders"),
        Entry(_("Export"), "export"),
        Entry(_("Downloads"), "jobs"),
        Entry(_("API"), "api-reference"),
    ],
    _("Administration"): [
        Entry(_("Users"), "users", Permission.ADMINISTER),
        Entry(_("Depots"), "depots", Permission.ADMINISTER),
        Entry(_("Status"), "status", Permission.ADMINISTER),
        Entry(_("Audit log"), "audit", Permission.ADMINISTER),
    ],
}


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
    menu = {
        heading: [(entry.label, reverse(entry.route)) for entry in entries if may(user, entry.permission)]
        for heading, entries in MENU.items()
    }
    above = (url for links in menu.values() for _label, url in links if request.path.startswith(url))
    return {"menu": menu, "current_section": max(above, key=len, default="")}
