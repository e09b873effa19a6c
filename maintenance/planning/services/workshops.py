"""Changes a workshop's hours, standard times, closed days and calendar feeds. Orders follow at the next plan."""

import secrets
from datetime import date, timedelta
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from core import audit
from core.accounts.permissions import Actor, Permission, require
from core.models import ApiToken, User
from core.validation import refusal
from fleet.models import Depot
from fleet.models.depots import today_at
from fleet.queries import depot_ids
from fleet.services.depots import own_depot
from maintenance.models.planning import WEEKDAY_FIELDS, CalendarFeed, ClosedDays, Workshop
from maintenance.orders.queries import technicians
from maintenance.orders.services.orders import FURTHEST
from maintenance.planning.queries import workshop_of
from maintenance.planning.rules.capacity import to_minutes

_LONGEST_CLOSURE = timedelta(days=183)


@transaction.atomic
def change_workshop(actor: Actor, depot: Depot | None, **values: Any) -> Workshop:
    require(actor, Permission.PLAN)
    workshop = workshop_of(own_depot(actor, depot))
    audit.save(actor, "changed", workshop, values)
    if not any(to_minutes(getattr(workshop, field)) for field in WEEKDAY_FIELDS):
        raise refusal(WEEKDAY_FIELDS[0], _("Give at least one day of the week some hours."))
    return workshop


@transaction.atomic
def close_days(
    actor: Actor, depot: Depot | None = None, *, first_day: date, last_day: date | None = None, reason: str = ""
) -> ClosedDays:
    require(actor, Permission.PLAN)
    depot, last_day = own_depot(actor, depot), last_day or first_day
    if last_day < first_day:
        raise refusal("last_day", _("The last day is before the first."))
    if not today_at(depot) <= last_day <= today_at(depot) + FURTHEST:
        raise refusal("first_day", _("Choose today or a day in the next five years."))
    if last_day - first_day > _LONGEST_CLOSURE:
        raise refusal("last_day", _("That is more than half a year. Check the dates."))
    closed = ClosedDays()
    audit.save(actor, "added", closed, {"depot": depot, "first_day": first_day, "last_day": last_day, "reason": reason})
    return closed


@transaction.atomic
def reopen_days(actor: Actor, closed: ClosedDays) -> None:
    require(actor, Permission.PLAN)
    require_depot(actor, closed.depot)
    audit.record(actor, "removed", closed, depot=closed.depot)
    closed.delete()


def require_depot(actor: Actor, depot: Depot | None) -> None:
    ids = depot_ids(actor)
    if ids and not (depot and depot.pk in ids):
        raise PermissionDenied(_("This workshop is not at one of your depots."))


@transaction.atomic
def issue_feed(user: User, *, depot: Depot | None = None, technician: User | None = None) -> tuple[CalendarFeed, str]:
    """Returns the feed and the secret of its address, which nobody can read again."""
    require(user, Permission.VIEW)
    if technician and depot:
        raise refusal("depot", _("A feed is for a depot or for a technician, not both."))
    if technician and not technicians(user).contains(technician):
        raise refusal("technician", _("Choose a technician of your depots."))
    secret = secrets.token_urlsafe(32)
    feed = CalendarFeed(digest=ApiToken.digest_of(secret))
    depot = None if technician else own_depot(user, depot)
    audit.save(user, "issued", feed, {"owner": user, "depot": depot, "technician": technician})
    return feed, secret


@transaction.atomic
def revoke_feed(user: User, feed: CalendarFeed) -> None:
    if user != feed.owner:
        require(user, Permission.ADMINISTER)
    if feed.revoked_at is None:
        audit.save(user, "revoked", feed, {"revoked_at": timezone.now()})
