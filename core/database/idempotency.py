"""Carrying out a request once, however often it arrives. Forms and the API share this."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.datastructures import MultiValueDict

from core.accounts.forms import PASSWORD_FIELDS
from core.models import KeyedRequest, User

KEYS_KEPT = timedelta(days=90)
"""Long enough for a phone that missed its answer and then lay in a drawer."""


@contextmanager
def claiming(user: User | None, key: str) -> Iterator[KeyedRequest]:
    """Lock the key, in one transaction with the work. It stays free unless the caller saves an answer.

    The row's lock, or on a first use its unique key, makes a repeat that arrives meanwhile wait for that answer.
    """
    with transaction.atomic():
        keyed, _is_new = KeyedRequest.objects.select_for_update().get_or_create(user=user, key=key)
        yield keyed
        if keyed.status is None:
            keyed.delete()


def digest_of(address: str, body: Any) -> str:
    """A hash that is equal for two requests that ask for the same thing."""
    if isinstance(body, MultiValueDict):
        body = dict(body.lists())
    content = json.dumps([address, body], sort_keys=True, default=_as_text)
    if isinstance(body, Mapping) and PASSWORD_FIELDS & body.keys():
        # Guesses at the password could be tried against a plain hash.
        return salted_hmac(__name__, content, algorithm="sha256").hexdigest()
    return hashlib.sha256(content.encode()).hexdigest()


def forget_old_keys() -> None:
    KeyedRequest.objects.filter(created_at__lt=timezone.now() - KEYS_KEPT).delete()


def _as_text(value: object) -> str:
    if not isinstance(value, UploadedFile):
        return str(value)
    value.seek(0)
    digest = hashlib.file_digest(value, "sha256")
    value.seek(0)
    return f"{value.name} {digest.hexdigest()}"
