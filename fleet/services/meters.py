"""Stores what follows from the readings: each one's verdict, the current meters, and each shaft's run."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from typing import Any

from django.db import models
from django.db.models import Case, Q, Value, When

from core.database.bulk import batches, update_rows
from fleet.choices import Meter, ReadingVerdict
from fleet.models import Installation, Reading, Vehicle
from fleet.queries.meters import meter_logs
from fleet.rules.estimates import Moment, run_between
from fleet.rules.readings import Logs

_METERS = tuple(Meter)


def refresh_meters(vehicle_ids: Collection[int]) -> Logs:
    logs = meter_logs(vehicle_ids)
    existing = {pk for pk, _meter in logs}  # A skipped row of an import takes its new vehicle away again.
    for meter in _METERS:
        _store_verdicts(existing, meter, logs)
    vehicles = Vehicle.objects.filter(pk__in=vehicle_ids).order_by()
    _store_changed(Vehicle, {each: _current_meters(each, logs) for each in vehicles})
    left_on = {each.pk: each.left_on for each in vehicles}
    installations = Installation.objects.filter(vehicle__in=vehicle_ids, shaft__serial__isnull=False).order_by()
    _store_changed(Installation, {each: _runs(each, left_on.get(each.vehicle_id), logs) for each in installations})
    return logs


def _store_verdicts(vehicle_ids: Collection[int], meter: Meter, logs: Logs) -> None:
    """Store each reading's verdict and offset, where they have changed."""
    # Nearly all readings are believed and have no offset, so only those that were or are otherwise are compared.
    columns = f"{meter}_verdict", f"{meter}_offset"
    is_read = Q((f"{meter.field}__isnull", False), voided_at=None)
    usual = Case(When(is_read, then=Value(ReadingVerdict.BELIEVED.value)), default=Value(""))
    unusual = Reading.objects.filter(vehicle__in=vehicle_ids).exclude(**{columns[0]: usual, columns[1]: None})
    stored: dict[tuple[int, int], tuple[str, float | None]] = {
        (vehicle_id, pk): (ReadingVerdict.BELIEVED.value, None)
        for vehicle_id in vehicle_ids
        for pk in (*logs[vehicle_id, meter].doubted, *logs[vehicle_id, meter].feed_offsets)
    }
    for vehicle_id, pk, verdict, offset in unusual.order_by().values_list("vehicle", "pk", *columns):
        stored[vehicle_id, pk] = verdict, offset
    outdated = defaultdict(list)
    for (vehicle_id, pk), was in stored.items():
        log = logs[vehicle_id, meter]
        now = log.verdict(pk) or "", log.feed_offsets.get(pk)
        if now != was:
            outdated[now].append(pk)
    for values, pks in outdated.items():
        for batch in batches(pks, 900):
            Reading.objects.filter(pk__in=batch).update(**dict(zip(columns, values, strict=True)))


def _current_meters(vehicle: Vehicle, logs: Logs) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for meter in _METERS:
        log = logs[vehicle.pk, meter]
        values[meter.field] = round(log.points[-1].value - log.offset, 2) if log.points else None
        values[f"{meter}_read_on"] = log.points[-1].day if log.points else None
        values[f"{meter}_offset"] = log.offset
    values["read_on"] = max(filter(None, (values[f"{meter}_read_on"] for meter in _METERS)), default=None)
    return values


def _runs(installation: Installation, left_on: date | None, logs: Logs) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for meter in _METERS:
        start, end, log = installation.fitting, installation.removal, logs[installation.vehicle_id, meter]
        # A tracker may go on sending after the sale.
        if left_on and log.points and left_on < min(log.points[-1].day, installation.removed_on or date.max):
            end = Moment(left_on, [])
        run = run_between(log, start, end) if start else None
        values[f"{meter}_run"] = run.value if run else None
        values[f"{meter}_estimated"] = run.estimated if run else False
    return values


def _store_changed(model: type[models.Model], wanted: dict[Any, dict[str, Any]]) -> None:
    update_rows(model, {row.pk: values for row, values in wanted.items() if not values.items() <= vars(row).items()})
