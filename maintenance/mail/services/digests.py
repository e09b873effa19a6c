from datetime import date
from zoneinfo import ZoneInfo

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from core.models.users import Digest, User
from maintenance.mail import rules
from maintenance.mail.queries import recipients
from maintenance.models.mail import Letter, LetterKind, LetterStatus


@transaction.atomic
def queue_digests() -> None:
    """Queues a digest for each reader whose morning has come. A constraint allows one for each period."""
    readers = recipients().exclude(digest="").prefetch_related("depots")
    periods = {reader.pk: _period_of(reader) for reader in readers}
    due = {(user, period) for user, period in periods.items() if period}
    digests = Letter.objects.filter(kind=LetterKind.DIGEST)
    due -= set(digests.filter(period__in={period for _user, period in due}).values_list("user", "period"))
    if not due:
        return
    # The new digest replaces an earlier one that is waiting for another attempt.
    outdated = digests.filter(user__in=[user for user, _period in due], status=LetterStatus.QUEUED, attempts__gt=0)
    outdated.update(status=LetterStatus.DROPPED)
    Letter.objects.bulk_create(
        [Letter(user_id=user, kind=LetterKind.DIGEST, period=period) for user, period in sorted(due)],
        ignore_conflicts=True,
    )


def _period_of(reader: User) -> date | None:
    """The period whose digest is due, by the clock of the reader's first depot or else of the site."""
    zone = next((depot.time_zone for depot in reader.depots.all()), settings.TIME_ZONE)
    now = timezone.localtime(timezone=ZoneInfo(zone))
    return rules.digest_period(now, weekly=reader.digest == Digest.WEEKLY, hour=settings.SHAFTBOOK_DIGEST_HOUR)
