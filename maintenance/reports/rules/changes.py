"""What differs between two reports that answer the same question."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from django.db import models
from django.utils.translation import gettext_lazy as _

Cells = Mapping[str, object]
Rows = Mapping[str, Cells]
"""The rows of a table, each by a key that stays the same when the row is corrected."""


class Change(models.TextChoices):
    NEW = "new", _("New")
    CHANGED = "changed", _("Changed")
    GONE = "gone", _("No longer listed")


@dataclass(frozen=True)
class RowDifference:
    key: str
    change: Change
    cells: Cells
    was: Cells = field(default_factory=dict)
    """The earlier values of the cells that changed."""


def differences(before: Rows, after: Rows) -> Iterator[RowDifference]:
    """The rows that are new, changed or gone. A column that only one table has does not count as a change.

    >>> [(each.key, each.change.value, each.was) for each in differences({"a": {"x": 1}, "b": {}}, {"a": {"x": 2}})]
    [('a', 'changed', {'x': 1}), ('b', 'gone', {})]
    """
    for key, cells in after.items():
        if key not in before:
            yield RowDifference(key, Change.NEW, cells)
        elif was := {name: old for name, old in before[key].items() if cells.get(name, old) != old}:
            yield RowDifference(key, Change.CHANGED, cells, was)
    yield from (RowDifference(key, Change.GONE, cells) for key, cells in before.items() if key not in after)
