from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.pages.cells import Badge, Noted
from core.pages.lists import Column
from maintenance.models.planning import Shortfall
from maintenance.schedule.columns import VEHICLE


def _outcome(shortfall: Shortfall) -> object:
    if shortfall.order:
        return Noted(shortfall.order, shortfall.planned_for)
    return Badge(gettext("On no order"), "warn")


SHORTFALLS = [
    VEHICLE,
    Column(_("Work"), "work"),
    Column(_("Limit"), "limit", sort="limit"),
    Column(_("Takes"), "hours", sort="hours", unit="h"),
    Column(_("Missing"), "missing_hours", sort="missing_hours", unit="h"),
    Column(_("Work order"), _outcome, sort="planned_for"),
]

OUTLOOK = [
    Column(_("Month"), "first_day"),
    Column(_("Visits"), "visits", unit=""),
    Column(_("Work"), "hours", unit="h"),
    Column(_("On orders"), "ordered_hours", unit="h"),
    Column(_("Capacity"), "capacity_hours", unit="h"),
    Column(_("Missing"), "missing_hours", unit="h"),
]
