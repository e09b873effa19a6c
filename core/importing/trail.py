"""What the audit trail tells an import about changes made here. What an undo took back is no such change."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from django.db import models
from django.db.models import CharField, QuerySet
from django.db.models.functions import Cast
from django.utils.text import camel_case_to_spaces

from core.identifiers import match_key
from core.models import AuditEntry, ImportedRecord


def entries_about(model: type[models.Model]) -> QuerySet[AuditEntry]:
    return AuditEntry.objects.filter(subject_type=camel_case_to_spaces(model.__name__))


def replaced_among(record: models.Model, values: Mapping[str, Any]) -> set[str]:
    """The names of those values that the record once had, until they were changed."""
    if not values:
        return set()
    wanted, times = {name: as_audited(value) for name, value in values.items()}, Counter[str]()
    for details in entries_about(type(record)).filter(subject_id=str(record.pk)).values_list("details", flat=True):
        changes = {name: change for name, change in details.items() if name in wanted and isinstance(change, dict)}
        times.update(name for name, change in changes.items() if change["from"] == wanted[name])
    if times:
        for undone in ImportedRecord.about(type(record)).filter(record_id=record.pk).values_list("undone", flat=True):
            times.subtract(name for name, value in undone.items() if name in wanted and value == wanted[name])
    return set(+times)


def deletions(model: type[models.Model], action: str = "deleted") -> QuerySet[AuditEntry]:
    taken_back = ImportedRecord.about(model).filter(is_added=True, is_undone=True)
    return (
        entries_about(model)
        .filter(action=action)
        .exclude(subject_id__in=taken_back.values(as_text=Cast("record_id", CharField())))
    )


def former_names(model: type[models.Model], field: str) -> dict[str, int]:
    """The id of the record that last gave up each name, by the name's `match_key`."""
    renamings = entries_about(model).filter(action="changed", details__has_key=field).order_by("pk")
    return {
        match_key(details[field]["from"]): int(pk)
        for pk, details in renamings.values_list("subject_id", "details")
        if details[field]["from"]
    }


def as_audited(value: Any) -> Any:
    """A value as the audit trail holds it: a record by its name, a date as text."""
    return value if value is None or isinstance(value, str | int | float) else str(value)
