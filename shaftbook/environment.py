"""Settings that are checked as they are read, so that a slip stops the start and not a page or a mail."""

import os
from email.utils import parseaddr
from typing import Any
from urllib.parse import urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured

_MAIL_SCHEMES = ("smtp", "smtp+tls", "smtp+ssl", "consolemail")
_LOG_LEVELS = ("DEBUG", "INFO", "WARNING", "ERROR")
_BEHIND_TLS_PROXY: dict[str, Any] = {
    "SECURE_PROXY_SSL_HEADER": ("HTTP_X_FORWARDED_PROTO", "https"),
    "SECURE_SSL_REDIRECT": True,
    "SECURE_REDIRECT_EXEMPT": [r"^healthz$"],  # Health checks do not come through the proxy.
    "SECURE_HSTS_SECONDS": 365 * 86_400,
    "SECURE_HSTS_INCLUDE_SUBDOMAINS": True,
    "SECURE_HSTS_PRELOAD": True,
    "SESSION_COOKIE_SECURE": True,
    "CSRF_COOKIE_SECURE": True,
}


def distance_unit(name: str) -> str:
    if unit := {"": "km", "km": "km", "mi": "mi", "miles": "mi"}.get(name.strip().lower()):
        return unit
    raise ImproperlyConfigured(f"SHAFTBOOK_DISTANCE_UNIT is “{name}”. Use km or mi.")


def mail_settings(url: str, sender: str) -> dict[str, Any]:
    """Django's mail settings, by name. No message here repeats the URL, since it holds a password."""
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


def seconds(variable: str, default: int) -> int:
    text = os.environ.get(variable, "").strip() or str(default)
    if not (text.isdecimal() and 1 <= int(text) <= 86_400):
        raise ImproperlyConfigured(f"{variable} is “{text}”. Use a whole number of seconds from 1 to 86400.")
    return int(text)


def log_level(name: str) -> str:
    level = name.strip().upper() or "INFO"
    if level not in _LOG_LEVELS:
        raise ImproperlyConfigured(f"SHAFTBOOK_LOG_LEVEL is “{name}”. Use one of: {', '.join(_LOG_LEVELS)}.")
    return level


def address_settings(url: str, further_hosts: list[str]) -> dict[str, Any]:
    """Django's settings for the site's address, by name. With https, a proxy in front of the site ends TLS."""
    hosts = ["localhost", "127.0.0.1", "[::1]", *further_hosts]
    if not url:
        return {"ALLOWED_HOSTS": hosts}
    parts = urlsplit(url)
    if parts.scheme not in ("http", "https") or not parts.hostname or url != f"{parts.scheme}://{parts.netloc}":
        raise ImproperlyConfigured(
            "SHAFTBOOK_BASE_URL must be like http://workshop-pc:8000 or https://shaftbook.example.org, with no path."
        )
    found = {"ALLOWED_HOSTS": [*hosts, bracketed(parts.hostname)], "CSRF_TRUSTED_ORIGINS": [url]}
    return found | _BEHIND_TLS_PROXY if parts.scheme == "https" else found


def bracketed(host: str) -> str:
    return f"[{host}]" if ":" in host else host
