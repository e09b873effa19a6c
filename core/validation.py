"""Refusals that name their field, in words that suit a form, the API and an import alike."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from core.units import text

EARLIEST_DATE = date(1900, 1, 1)


class ConflictError(ValidationError):
    """The input is well formed, but the record's state forbids it: an order that is done already, say."""


def refusal(field: str, message: str, /, **params: object) -> ValidationError:
    """An error for one field. Dates among `params` are written in the reader's style."""
    words = {name: text.day(value) if isinstance(value, date) else value for name, value in params.items()}
    return ValidationError({field: message % words})


def check_past(field: str, day: date | None, today: date) -> None:
    if day and day > today:
        raise refusal(field, _("%(day)s is in the future (today is %(today)s)."), day=day, today=today)
    if day and day < EARLIEST_DATE:
        raise refusal(field, _("%(day)s is too long ago. Check the year."), day=day)


def check_choice(field: str, value: str, known: Iterable[str]) -> None:
    known = list(known)
    if value not in known:
        message = _("“%(value)s” is not known. Use one of: %(known)s.")
        if not value:
            message = _("This is required. Use one of: %(known)s.")
        raise refusal(field, message, value=value, known=", ".join(known))


def check_reason(reason: str) -> None:
    if not reason.strip():
        raise refusal("reason", _("Give a reason."))


def messages_by_field(error: ValidationError) -> dict[str, list[str]]:
    """An error's messages by field. Those that belong to no field come under the empty name."""
    if not hasattr(error, "error_dict"):
        return {"": error.messages}
    return {field.replace("__all__", ""): messages for field, messages in error.message_dict.items()}


@contextmanager
def fields_renamed(**names: str) -> Iterator[None]:
    """Report the refusals of an inner service under the field names of the outer one."""
    try:
        yield
    except ValidationError as error:
        if not hasattr(error, "error_dict"):
            raise
        renamed = {names.get(field, field): messages for field, messages in error.message_dict.items()}
        raise ValidationError(renamed) from error
