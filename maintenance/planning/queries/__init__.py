"""The workshops, closed days, shortfalls and calendar feeds that an actor may see."""

from datetime import timedelta

from django.db.models import Exists, F, OuterRef, Q, QuerySet

from catalog.choices import FIRST_VISIT
from core.accounts.permissions import Actor, Permission, may
from core.models import ApiToken, User
from fleet import queries as fleet
from fleet.models import Depot, Vehicle
from fleet.models.depots import today_at
from maintenance.choices import OrderStatus, TaskState
from maintenance.models import DueState, Task, WorkOrder
from maintenance.models.planning import CalendarFeed, ClosedDays, Shortfall, Workshop
from maintenance.orders.queries import orders
from maintenance.planning.rules.capacity import Calendar

_FEED_REACHES_BACK = timedelta(days=31)


def workshops(actor: Actor) -> list[Workshop]:
    """A workshop for each depot, and one for the vehicles that have none."""
    saved = {each.depot_id: each for each in Workshop.objects.select_related("depot")}
    depots: list[Depot | None] = list(fleet.depots(actor))
    if not fleet.depot_ids(actor) and (Vehicle.objects.filter(depot=None, left_on=None).exists() or not depots):
        depots.append(None)
    return [saved.get(depot.pk if depot else None) or Workshop(depot=depot) for depot in depots]


def workshop_of(depot: Depot | None) -> Workshop:
    return Workshop.objects.select_related("depot").filter(depot=depot).first() or Workshop(depot=depot)


def closed_days(actor: Actor) -> QuerySet[ClosedDays]:
    return ClosedDays.objects.filter(fleet.in_scope(actor, "depot")).select_related("depot")


def calendar_of(workshop: Workshop) -> Calendar:
    return workshop.calendar(ClosedDays.objects.filter(depot=workshop.depot))


def shortfalls(actor: Actor) -> QuerySet[Shortfall]:
    """The shortfalls that the last plan found, without those that have been settled since."""
    ordered = Task.objects.filter(shaft=OuterRef("shaft"), kind=OuterRef("kind"), state=TaskState.OPEN)
    waiting = DueState.objects.filter(~Exists(ordered), vehicle=OuterRef("vehicle"))
    unsettled = (
        Q(order__status=OrderStatus.PLANNED, order__planned_for=F("planned_for"))
        | Q(Exists(waiting.filter(plan_date__lte=OuterRef("limit"))), order=None)
        | Q(Exists(waiting.filter(started_on=None, kind__in=FIRST_VISIT)), order=None, limit=None)
    )
    scoped = Shortfall.objects.filter(fleet.in_scope(actor, "vehicle__depot"), unsettled)
    return scoped.select_related("vehicle__depot", "order")


def feeds(user: User) -> QuerySet[CalendarFeed]:
    """The user's calendar feeds. An administrator sees everyone's, so as to revoke them."""
    return _active_feeds() if may(user, Permission.ADMINISTER) else _active_feeds().filter(owner=user)


def feed_by_secret(secret: str) -> CalendarFeed | None:
    feed = _active_feeds().filter(digest=ApiToken.digest_of(secret), owner__is_active=True).first()
    return feed if feed and may(feed.owner, Permission.VIEW) else None


def orders_in(feed: CalendarFeed) -> QuerySet[WorkOrder]:
    """The orders of a feed, limited to what its owner may see today."""
    subject = Q(technician=feed.technician) if feed.technician else Q(depot=feed.depot)
    recent = orders(feed.owner).filter(subject, planned_for__gte=today_at(feed.depot) - _FEED_REACHES_BACK)
    return recent.exclude(status=OrderStatus.CANCELLED)


def _active_feeds() -> QuerySet[CalendarFeed]:
    """The feeds that are not revoked. Locking a user ends all their feeds for good."""
    since_the_last_lock = Q(owner__locked_at=None) | Q(created_at__gt=F("owner__locked_at"))
    feeds = CalendarFeed.objects.filter(since_the_last_lock, revoked_at=None)
    return feeds.select_related("owner", "technician", "depot")
