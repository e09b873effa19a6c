"""Settings that are checked as they are read, so that a slip stops the start and not a page or a mail."""

from email.utils import parseaddr
from typing import Any
from urllib.parse import urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured

_MAIL_SCHEMES = ("smtp", "smtp+tls", "smtp+ssl", "consolemail")


def distance_unit(name: str) -> str:
    if unit := {"": "km", "km": "km", "mi": "mi", "miles": "mi"}.get(name.strip().lower()):
        return unit
    raise ImproperlyConfigured(f"SHAFTBOOK_DISTANCE_UNIT is “{name}”. Use km or mi.")


def mail_settings(url: str, sender: str) -> dict[str, Any]:
    """Django's, by their names. No message here repeats the URL, since it holds a password."""
    if not url:
        return {"EMAIL_BACKEND": "django.core.mail.backends.dummy.EmailBackend"}
    try:
        parts, found = urlsplit(url), environ.Env.email_url_config(url)
    except (ValueError, ImproperlyConfigured):
        parts, found = urlsplit(""), {}
    if parts.scheme not in _MAIL_SCHEMES or not (parts.hostname or parts.scheme == "consolemail"):
        raise ImproperlyConfigured(
            "SHAFTBOOK_MAIL_URL must be like smtp+tls://USER:PASSWORD@HOST:587, with special characters %-encoded. "
            f"It starts with one of: {', '.join(_MAIL_SCHEMES)}."
        )
    sender = sender or found["EMAIL_HOST_USER"] or ""
    if "@" not in parseaddr(sender)[1]:
        raise ImproperlyConfigured("Set SHAFTBOOK_MAIL_FROM to the address that mail comes from.")
    return {**found, "DEFAULT_FROM_EMAIL": sender, "EMAIL_TIMEOUT": 30}


def hour(variable: str, value: int) -> int:
    if not 0 <= value <= 23:
        raise ImproperlyConfigured(f"{variable} is {value}. Use an hour from 0 to 23.")
    return value
