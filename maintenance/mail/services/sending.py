"""Sends each mail at most once. It is claimed before it goes to the server, and is not sent again if in doubt."""

import logging
from contextlib import suppress
from smtplib import SMTPServerDisconnected

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.db import transaction
from django.db.models import F
from django.utils import timezone
from django.utils.translation import gettext as _

from core.accounts.permissions import BACKGROUND, Permission, require
from core.jobs import services as jobs
from core.jobs.progress import Progress, tracked, unwatched
from core.models import Job, JobStatus, User
from core.validation import ConflictError
from maintenance.mail import rules
from maintenance.mail.messages import message_for
from maintenance.mail.queries import mail_to_send
from maintenance.models.mail import Letter, LetterKind, LetterStatus

POST_MAIL = "post-mail"
SEND_MAIL = "send-mail"

logger = logging.getLogger(__name__)


class NoAnswerError(Exception):
    """The line broke while the server may have had the whole message."""


def queue_sending() -> None:
    jobs.enqueue(BACKGROUND, SEND_MAIL, _("Send mail"))


def is_sending_queued() -> bool:
    return Job.objects.filter(kind=SEND_MAIL, status__in=(JobStatus.QUEUED, JobStatus.RUNNING)).exists()


@transaction.atomic
def queue_test_mail(user: User) -> Letter:
    require(user, Permission.VIEW)
    if not settings.SHAFTBOOK_SENDS_MAIL:
        raise ConflictError(_("No mail is sent, since this site has no mail server."))
    if not user.email:
        raise ConflictError(_("Enter your e-mail address in your preferences first."))
    letter = Letter.objects.create(user=user, kind=LetterKind.TEST)
    queue_sending()
    return letter


def send_due(progress: Progress = unwatched) -> int:
    """Sends the queued mail and returns how many failed. One that fails holds up no other."""
    ids = list(mail_to_send().order_by("pk").values_list("pk", flat=True))
    return sum(not _send(pk) for pk in tracked(ids, progress))


def settle_abandoned() -> None:
    """Marks mail as uncertain if its worker stopped, as nobody can tell whether the server took it."""
    stuck = Letter.objects.filter(status=LetterStatus.SENDING, tried_at__lt=timezone.now() - jobs.ABANDONED_AFTER)
    stuck.update(status=LetterStatus.UNCERTAIN, error=_("The worker stopped before it finished."))


def _send(pk: int) -> bool:
    claim = {"status": LetterStatus.SENDING, "attempts": F("attempts") + 1, "tried_at": timezone.now()}
    if not mail_to_send().filter(pk=pk).update(**claim):
        return True
    letter = Letter.objects.select_related("user").get(pk=pk)
    try:
        if message := message_for(letter):
            _hand_over(message)
    except Exception as error:
        logger.warning("Sending mail %s failed: %r", pk, error)
        letter.status = _after_failure(letter, error)
        letter.error = f"{type(error).__name__}: {error}"
        letter.next_try_at = timezone.now() + rules.pause_after(letter.attempts)
    else:
        letter.status = LetterStatus.SENT if message else LetterStatus.DROPPED
        letter.error = ""
    letter.save(update_fields=["status", "error", "next_try_at"])
    return not letter.error


def _hand_over(message: EmailMessage) -> None:
    connection = get_connection()
    try:
        connection.open()
        try:
            connection.send_messages([message])
        except SMTPServerDisconnected as error:
            raise NoAnswerError(_("The mail server did not say whether it took it: %s") % error) from error
    finally:
        with suppress(OSError):  # The mail is sent even if closing fails.
            connection.close()


def _after_failure(letter: Letter, error: Exception) -> LetterStatus:
    if isinstance(error, NoAnswerError):
        return LetterStatus.UNCERTAIN
    is_last = letter.kind == LetterKind.TEST or letter.attempts >= rules.MOST_ATTEMPTS
    return LetterStatus.FAILED if is_last else LetterStatus.QUEUED
