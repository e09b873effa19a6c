"""Slowing down the guessing of passwords. django-axes counts the wrong ones, in the database."""

from datetime import datetime
from typing import Any

from axes.models import AccessAttempt
from django.conf import settings
from django.contrib.auth import authenticate
from django.db import transaction
from django.db.models import Max, QuerySet, Sum
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext as _

from core import audit
from core.accounts.permissions import Actor, Permission, require
from core.models import User
from core.validation import refusal


def counted_by(request: HttpRequest, credentials: dict[str, Any] | None) -> list[str]:
    """Count tries by user name alone. A workshop or a proxy has one address, and a guesser has many."""
    return ["username"]


def name_tried(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    return str((credentials or {}).get("username", "")).lower()


def check_own_password(request: HttpRequest, user: User, password: str) -> None:
    """Refuse a wrong password, and count it as on signing in. Call this where no rollback undoes the count."""
    if authenticate(request, username=user.username, password=password) != user:
        raise refusal("current", _("That is not your password."))


def guards_address(actor: Actor, user: User) -> bool:
    """Whether changing the mail address takes the password. One's own does, as password links go there."""
    return actor == user and user.has_usable_password()


def check_change_of_address(request: HttpRequest, actor: Actor, user: User, email: str, password: str) -> None:
    """Require the password for a change of one's own address. A wrong one counts, as on signing in."""
    if email == user.email or not guards_address(actor, user):
        return
    if not password:
        raise refusal("current", _("Give your password to change your e-mail."))
    check_own_password(request, user, password)


def paused_until(user: User) -> datetime | None:
    """When the user may try again, if there were too many wrong passwords."""
    recent = _attempts(user).filter(attempt_time__gte=timezone.now() - settings.AXES_COOLOFF_TIME)
    found = recent.aggregate(count=Sum("failures_since_start", default=0), last=Max("attempt_time"))
    return found["last"] + settings.AXES_COOLOFF_TIME if found["count"] >= settings.AXES_FAILURE_LIMIT else None


@transaction.atomic
def unlock(actor: Actor, user: User) -> None:
    require(actor, Permission.ADMINISTER)
    if forget_wrong_passwords(user):
        audit.record(actor, "sign-in unlocked", user)


def forget_wrong_passwords(user: User) -> bool:
    """Returns whether there were any."""
    return _attempts(user).delete()[0] > 0


def _attempts(user: User) -> QuerySet[Any]:
    attempts: QuerySet[Any] = AccessAttempt.objects.filter(username=user.username.lower())
    return attempts
