"""A link by mail, for a user who has forgotten their password."""

from datetime import timedelta

from django.conf import settings
from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.core.exceptions import ValidationError
from django.core.mail import EmailMessage
from django.db import transaction
from django.db.models import Q, QuerySet
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from core.accounts.permissions import System
from core.accounts.services import users
from core.jobs import services as jobs
from core.jobs.progress import Progress
from core.models import Job, User

MOST_AN_HOUR = 3
_MAIL_LINK = "mail-password-link"
_STRANGER = System("(sign-in page)")


class _Keys(PasswordResetTokenGenerator):
    def _make_hash_value(self, user: User, timestamp: int) -> str:
        return super()._make_hash_value(user, timestamp) + user.lock_mark


def is_offered() -> bool:
    """Whether links can be mailed. They need the site's own address, as the Host header can be forged."""
    return bool(settings.SHAFTBOOK_SENDS_MAIL and settings.SHAFTBOOK_BASE_URL)


@transaction.atomic
def ask_for_link(name: str) -> None:
    """Mail a link to the user with this name or address. The asker does not learn whether there is one."""
    lately = Job.objects.filter(kind=_MAIL_LINK, created_at__gt=timezone.now() - timedelta(hours=1))
    named = _reachable().filter(Q(username__iexact=name) | Q(email__iexact=name))
    for user in named.select_for_update(no_key=True):
        if lately.filter(arguments__user_id=user.pk).count() < MOST_AN_HOUR:
            jobs.enqueue(_STRANGER, _MAIL_LINK, _("Password link for %s") % user.username, user_id=user.pk)


def holder_of(user_id: int, key: str) -> User | None:
    """The user, if the key is valid. It ends with time, a sign-in, a lock, or a new password or mail address."""
    user = _reachable().filter(pk=user_id).first()
    return user if _Keys().check_token(user, key) else None


@transaction.atomic
def use_link(user_id: int, key: str, password: str) -> None:
    User.objects.select_for_update(no_key=True).filter(pk=user_id).first()  # A second use waits here.
    user = holder_of(user_id, key)
    if not user:
        raise ValidationError(_("This link has been used, or has run out."))
    users.set_password(user, user, password)


@jobs.handles(_MAIL_LINK)
def _mail_link(job: Job, progress: Progress) -> jobs.Output:
    """Send the link. Its key is made here, so that it is stored nowhere."""
    if user := _reachable().filter(pk=job.arguments["user_id"]).first():
        path = reverse("password-link", args=[user.pk, _Keys().make_token(user)])
        context = {"username": user.username, "link": settings.SHAFTBOOK_BASE_URL + path}
        body = render_to_string("core/password_link.txt", context)
        subject = f"[Shaftbook] {_('Choose a new password')}"
        EmailMessage(subject, body, to=[user.email], headers={"Auto-Submitted": "auto-generated"}).send()
    return jobs.Output()


def _reachable() -> QuerySet[User]:
    """Users who can get a link. One who was given no password is meant to have tokens only."""
    return User.objects.filter(is_active=True).exclude(email="").exclude(password__startswith=UNUSABLE_PASSWORD_PREFIX)
