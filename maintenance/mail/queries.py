from django.db.models import QuerySet
from django.utils import timezone

from core.accounts.permissions import GRANTS, Permission, may
from core.models import User
from maintenance.models.mail import Letter, LetterStatus


def letters(user: User) -> QuerySet[Letter]:
    everyones = Letter.objects.select_related("user")
    return everyones if may(user, Permission.ADMINISTER) else everyones.filter(user=user)


def letters_due() -> QuerySet[Letter]:
    return Letter.objects.filter(status=LetterStatus.QUEUED, next_try_at__lte=timezone.now())


def addressees() -> QuerySet[User]:
    """Those who can be written to, and may see the fleet."""
    readers = [role for role, granted in GRANTS.items() if Permission.VIEW in granted]
    return User.objects.filter(is_active=True, role__in=readers).exclude(email="")


def alert_readers() -> list[User]:
    return [user for user in addressees().prefetch_related("depots") if user.wants_alerts]
