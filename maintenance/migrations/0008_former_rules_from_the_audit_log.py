"""Until now only the audit log kept which duty class or override applied on an earlier day."""

from collections.abc import Callable, Collection, Iterator
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from django.conf import settings
from django.db import migrations
from django.db.models import Max
from django.utils import timezone

Rows = Callable[[str], Any]
Change = tuple[dict[str, Any], datetime, dict[str, Any]]
"""Its subject, its time, and what applied before."""

NO_OVERRIDE = {"km": None, "months": None, "hours": None, "reason": ""}


def read_audit_log(apps: Any, schema_editor: Any) -> None:
    def rows(model: str) -> Any:
        return apps.get_model(model).objects.using(schema_editor.connection.alias)

    zones = dict(rows("fleet.Vehicle").values_list("pk", "depot__time_zone"))
    first_of_each_day: dict[object, dict[str, Any]] = {}
    for subject, moment, before in [*_changed_classes(rows, zones), *_changed_overrides(rows)]:
        day = timezone.localdate(moment, ZoneInfo(zones.get(subject.get("vehicle_id")) or settings.TIME_ZONE))
        first_of_each_day.setdefault((day, *sorted(subject.items())), subject | before | {"until": day})
    rules = rows("maintenance.FormerRule")
    rules.bulk_create(rules.model(**values) for values in first_of_each_day.values())

    standings = rows("maintenance.PastStanding")
    standings.filter(day=standings.aggregate(last=Max("day"))["last"]).update(stale_since=timezone.now())


def _changed_classes(rows: Rows, vehicle_ids: Collection[int]) -> Iterator[Change]:
    changes = rows("core.AuditEntry").filter(subject_type="vehicle", action="changed", details__has_key="duty_class")
    for entry in changes.order_by("pk"):
        if int(entry.subject_id) in vehicle_ids:
            yield {"vehicle_id": int(entry.subject_id)}, entry.at, {"former_class": entry.details["duty_class"]["from"]}


def _changed_overrides(rows: Rows) -> Iterator[Change]:
    """An override's first entry has its values, and each later one has what changed."""
    values: dict[str, dict[str, Any]] = {}
    for entry in rows("core.AuditEntry").filter(subject_type="interval override").order_by("pk"):
        before = values.get(entry.subject_id, NO_OVERRIDE)
        given = {name: value for name, value in entry.details.items() if name in NO_OVERRIDE}
        values[entry.subject_id] = before | {
            name: value["to"] if isinstance(value, dict) else value for name, value in given.items()
        }
        if subject := _subject_of(rows, entry):
            yield subject, entry.at, before


def _subject_of(rows: Rows, entry: Any) -> dict[str, Any] | None:
    """One that has been withdrawn is known only by its name, such as "T1: Regrease"."""
    overrides = rows("maintenance.IntervalOverride")
    if found := overrides.filter(pk=entry.subject_id).values("kind", "duty_class", "vehicle_id", "shaft_id").first():
        return {name: value for name, value in found.items() if value}

    def value_of(field: str, label: str) -> str:
        return next((value for value, text in overrides.model._meta.get_field(field).choices if text == label), "")

    name, _, task = entry.subject.rpartition(": ")
    candidates = {
        "duty_class": value_of("duty_class", name),
        "vehicle_id": rows("fleet.Vehicle").filter(fleet_number=name).values_list("pk", flat=True).first(),
        "shaft_id": rows("fleet.Shaft").filter(serial=name).values_list("pk", flat=True).first(),
    }
    named, kind = {field: value for field, value in candidates.items() if value}, value_of("kind", task)
    return named | {"kind": kind} if kind and len(named) == 1 else None


class Migration(migrations.Migration):
    dependencies = [("maintenance", "0007_former_rules"), ("core", "0001_initial")]

    operations = [migrations.RunPython(read_audit_log, migrations.RunPython.noop)]
