"""Refusing a change to a record that someone else has changed since the user looked at it.

The check is made when the service saves the record. By then the service holds its own locks, and the row's lock is
the one that the save would take anyway, so no service needs to know of it and the order of locks stays as it is.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

from django.db import transaction
from django.db.models import Model

M = TypeVar("M", bound=Model)

_awaited: ContextVar[tuple[Model, Callable[[Any], None]] | None] = ContextVar("awaited_save", default=None)


@contextmanager
def checked_at_save(record: M, check: Callable[[M], None]) -> Iterator[None]:
    """One transaction. Before it first saves `record`, `check` gets the stored one, locked, and may raise."""
    token = _awaited.set((record, check))
    try:
        with transaction.atomic():
            yield
    finally:
        _awaited.reset(token)


def before_save(instance: Model) -> None:
    if instance._state.adding or not (awaited := _awaited.get()):
        return
    record, check = awaited
    # A record that stands for defaults, as a workshop does, may have been saved for the first time meanwhile.
    if instance._meta.model is record._meta.model and record.pk in (None, instance.pk):
        _awaited.set(None)
        check(instance._meta.model._base_manager.select_for_update(no_key=True).get(pk=instance.pk))
