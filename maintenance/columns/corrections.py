from collections.abc import Callable
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.models import User
from core.pages.cells import Link
from fleet.services.corrections import corrector
from maintenance.models import BalanceCheck, Repair, Service, VehicleEvent

_ROUTES: dict[type, dict[str, Any]] = {
    Service: {"service-correct": _("Correct"), "service-void": _("Void")},
    Repair: {"repair-correct": _("Correct"), "repair-void": _("Void")},
    BalanceCheck: {"balance-void": _("Void")},
    VehicleEvent: {"event-void": _("Void")},
}


def corrections(user: User, back: str) -> Callable[[Any], list[Link]]:
    """The links that put a record right. A service from a checklist is corrected there."""
    may_correct = corrector(user)

    def links(record: Any) -> list[Link]:
        routes = _ROUTES.get(type(record), {})
        if not routes or record.voided_at or getattr(record, "inspection_id", None) or not may_correct(record):
            return []
        return [Link(label, reverse(route, args=[record.pk], query={"next": back})) for route, label in routes.items()]

    return links
