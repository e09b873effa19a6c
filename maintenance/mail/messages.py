"""A letter as an e-mail, in plain text and HTML."""

from email.utils import make_msgid, parseaddr

from django.conf import settings
from django.core.mail import EmailMultiAlternatives
from django.template.loader import render_to_string

from core.units import notation
from maintenance.mail import contents
from maintenance.mail.queries import recipients
from maintenance.models.mail import Letter, LetterKind


def message_for(letter: Letter) -> EmailMultiAlternatives | None:
    """None if there is nothing left to say, or the user no longer wants it or may have it."""
    with notation.read_by(letter.user):
        if not (said := _contents(letter)):
            return None
        context = {"contents": said, "site": settings.SHAFTBOOK_BASE_URL, "reader": letter.user}
        plain, html = (render_to_string(f"maintenance/mail/message.{kind}", context) for kind in ("txt", "html"))
    domain = parseaddr(settings.DEFAULT_FROM_EMAIL)[1].rpartition("@")[2]
    headers = {"Message-ID": make_msgid(domain=domain), "Auto-Submitted": "auto-generated"}
    subject = _as_header(f"[Shaftbook] {said.subject}")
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
    """A line break would start another header, and a mail program would decode what follows `=?`."""
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return " ".join(printable.split()).replace("=?", "= ?")
