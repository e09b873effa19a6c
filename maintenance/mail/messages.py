"""Builds the e-mail, in plain text and HTML."""

from email.utils import make_msgid, parseaddr

from django.conf import settings
from django.core.mail import EmailMultiAlternatives
from django.template.loader import render_to_string

from core.units import notation
from maintenance.mail import contents
from maintenance.mail.queries import recipients
from maintenance.models.mail import Letter, LetterKind


def message_for(letter: Letter) -> EmailMultiAlternatives | None:
    """Returns None if there is nothing left to say, or the user has stopped wanting it or may not have it."""
    with notation.read_by(letter.user):
        content = _contents(letter)
        if not content:
            return None
        context = {"contents": content, "site": settings.SHAFTBOOK_BASE_URL, "reader": letter.user}
        plain = render_to_string("maintenance/mail/message.txt", context)
        html = render_to_string("maintenance/mail/message.html", context)
    domain = parseaddr(settings.DEFAULT_FROM_EMAIL)[1].rpartition("@")[2]
    headers = {"Message-ID": make_msgid(domain=domain), "Auto-Submitted": "auto-generated"}
    subject = _as_header(f"[Shaftbook] {content.subject}")
    message = EmailMultiAlternatives(subject, plain, to=[letter.user.email], headers=headers)
    message.attach_alternative(html, "text/html")
    return message


def _contents(letter: Letter) -> contents.MailContent | None:
    reader = letter.user
    if not recipients().filter(pk=reader.pk).exists():
        return None
    match letter.kind:
        case LetterKind.ALERT:
            return contents.alert(reader, letter.vehicle_ids) if reader.wants_alerts else None
        case LetterKind.DIGEST:
            return contents.digest(reader) if reader.digest else None
        case _:
            return contents.test()


def _as_header(text: str) -> str:
    """Makes text safe for a header. A line break would start another, and mail programs decode what follows `=?`."""
    printable = "".join(char if char.isprintable() else " " for char in text)
    return " ".join(printable.split()).replace("=?", "= ?")
