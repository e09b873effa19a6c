"""The key that every form carries. It tells one showing of a page from the next, and says whom it was shown to."""

import secrets

from django.core import signing
from django.http import HttpRequest

FIELD = "form_key"
_SALT = "form-key"


def key_for_page(request: HttpRequest) -> str:
    if "FORM_KEY" not in request.META:
        user = getattr(request, "user", None)
        owner = user.pk if user and user.is_authenticated else ""
        request.META["FORM_KEY"] = signing.Signer(salt=_SALT).sign(f"{owner}:{secrets.token_urlsafe(16)}")
    return str(request.META["FORM_KEY"])


def owner_of(key: str) -> int | None:
    """The id of the user who was signed in when the form was shown."""
    try:
        owner = signing.Signer(salt=_SALT).unsign(key).partition(":")[0]
    except signing.BadSignature:
        return None
    return int(owner) if owner else None
