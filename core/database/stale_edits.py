"""Refusing an edit if the version that the user saw (a counter, a form's digests or an ETag) is not the stored one."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

from django.db import transaction
from django.db.models import Model

from core.validation import ConflictError

M = TypeVar("M", bound=Model)

_pending: ContextVar[tuple[Model, Callable[[Any], None]] | None] = ContextVar("pending_check", default=None)


class StaleEditError(ConflictError):
    """`version` is the stored one. A form that comes back with it can be saved again."""

    def __init__(self, message: str, version: object) -> None:
        super().__init__(message)
        self.version = version


def check_version(stored: object, *seen: object, message: str) -> None:
    """Refuse unless `stored`, read under the record's lock, is a version that was seen. None means any."""
    if stored not in seen and None not in seen:
        raise StaleEditError(message, stored)


@contextmanager
def checked_at_save(record: M, check: Callable[[M], None]) -> Iterator[None]:
    """Call `check` with the locked row when a service first saves `record`. Locking any sooner could deadlock."""
    token = _pending.set((record, check))
    try:
        with transaction.atomic():
            yield
    finally:
        _pending.reset(token)


def before_save(instance: Model) -> None:
    pending = _pending.get()
    if instance._state.adding or not pending:
        return
    record, check = pending
    # A record that stands for defaults, as a workshop does, may have been saved for the first time meanwhile.
    if instance._meta.model is record._meta.model and record.pk in (None, instance.pk):
        _pending.set(None)
        check(instance._meta.model._base_manager.select_for_update(no_key=True).get(pk=instance.pk))
