import secrets

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from core import audit
from core.models import ApiToken, User
from core.permissions import Permission, require
from core.validation import refusal
from fleet.models import Depot
from fleet.services.depots import own_depot
from maintenance.models.planning import CalendarFeed
from maintenance.queries.workshops import technicians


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
