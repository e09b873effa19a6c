from datetime import timedelta

from django.db.models import F, Q, QuerySet

from core.models import ApiToken, User
from core.permissions import Permission, may
from fleet.models.depots import today_at
from maintenance.choices import OrderStatus
from maintenance.models import WorkOrder
from maintenance.models.planning import CalendarFeed
from maintenance.queries.records import orders

_PAST = timedelta(days=31)


def feeds(user: User) -> QuerySet[CalendarFeed]:
    """An administrator sees everyone's, so as to revoke them."""
    return _live() if may(user, Permission.ADMINISTER) else _live().filter(owner=user)


def feed_by_secret(secret: str) -> CalendarFeed | None:
    feed = _live().filter(digest=ApiToken.digest_of(secret), owner__is_active=True).first()
    return feed if feed and may(feed.owner, Permission.VIEW) else None


def orders_in(feed: CalendarFeed) -> QuerySet[WorkOrder]:
    """No more than its owner may see now."""
    subject = Q(technician=feed.technician) if feed.technician else Q(depot=feed.depot)
    recent = orders(feed.owner).filter(subject, planned_for__gte=today_at(feed.depot) - _PAST)
    return recent.exclude(status=OrderStatus.CANCELLED)


def _live() -> QuerySet[CalendarFeed]:
    """Locking a user ends the feeds that they had then, for good."""
    since_the_last_lock = Q(owner__locked_at=None) | Q(created_at__gt=F("owner__locked_at"))
    feeds = CalendarFeed.objects.filter(since_the_last_lock, revoked_at=None)
    return feeds.select_related("owner", "technician", "depot")
