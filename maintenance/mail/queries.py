from django.db.models import QuerySet
from django.utils import timezone

from core.accounts.permissions import GRANTS, Permission, may
from core.models import User
from maintenance.models.mail import Letter, LetterStatus


def logged_mail(user: User) -> QuerySet[Letter]:
    everyones = Letter.objects.select_related("user")
    return everyones if may(user, Permission.ADMINISTER) else everyones.filter(user=user)


def mail_to_send() -> QuerySet[Letter]:
    return Letter.objects.filter(status=LetterStatus.QUEUED, next_try_at__lte=timezone.now())


def recipients() -> QuerySet[User]:
    """The users who have an address and may see the fleet."""
    readers = [role for role, granted in GRANTS.items() if Permission.VIEW in granted]
    return User.objects.filter(is_active=True, role__in=readers).exclude(email="")


def alert_recipients() -> list[User]:
    return [user for user in recipients().prefetch_related("depots") if user.wants_alerts]
