"""Turns the sentences and errors of the plain-Python rules into Django's translated text and ValidationErrors."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.core.exceptions import ValidationError
from django.utils.translation import gettext

from catalog.rules.ranges import InputError
from catalog.rules.wording import Text


def translated(text: Text | str) -> str:
    return text.render(gettext) if isinstance(text, Text) else text


@contextmanager
def refusing(within: str = "") -> Iterator[None]:
    """Turns an InputError into a refusal. `within` is the path of the part of a file that is being read."""
    try:
        yield
    except InputError as error:
        raise ValidationError({".".join(filter(None, [within, error.field])): translated(error.text)}) from error
