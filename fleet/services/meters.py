"""Stores what follows from the readings: each one's verdict, the current meters, and each shaft's run."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from typing import Any

from django.db import models

from core.batches import batches
from fleet.choices import Meter
from fleet.models import Installation, Reading, Vehicle
from fleet.queries.meters import MeterKey, meter_logs
from fleet.rules.estimates import run_between
from fleet.rules.readings import MeterLog

Logs = Mapping[MeterKey, MeterLog]


def refresh_meters(vehicle_ids: Collection[int]) -> None:
    logs = meter_logs(vehicle_ids)
    for meter in Meter:
        _store_verdicts(vehicle_ids, meter, logs)
    for vehicle in Vehicle.objects.filter(pk__in=vehicle_ids):
        _store(vehicle, _current_meters(vehicle, logs))
    for installation in Installation.objects.filter(vehicle__in=vehicle_ids, shaft__serial__isnull=False):
        _store(installation, _runs(installation, logs))


def _store_verdicts(vehicle_ids: Collection[int], meter: Meter, logs: Logs) -> None:
    column = f"{meter}_verdict"
    outdated = defaultdict(list)
    readings = Reading.objects.filter(vehicle__in=vehicle_ids).order_by()
    for pk, vehicle_id, stored in readings.values_list("pk", "vehicle", column):
        if (verdict := logs[vehicle_id, meter].verdicts.get(pk, "")) != stored:
            outdated[verdict].append(pk)
    for verdict, pks in outdated.items():
        for batch in batches(pks, 900):
            Reading.objects.filter(pk__in=batch).update(**{column: verdict})


def _current_meters(vehicle: Vehicle, logs: Logs) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for meter in Meter:
        log = logs[vehicle.pk, meter]
        values[meter.field] = round(log.points[-1].value - log.offset, 2) if log.points else None
        values[f"{meter}_read_on"] = log.points[-1].day if log.points else None
        values[f"{meter}_offset"] = log.offset
    values["read_on"] = max(filter(None, (values[f"{meter}_read_on"] for meter in Meter)), default=None)
    return values


def _runs(installation: Installation, logs: Logs) -> dict[str, Any]:
    start, end = installation.fitting, installation.removal
    values: dict[str, Any] = {}
    for meter in Meter:
        run = start and run_between(logs[installation.vehicle_id, meter], start, end)
        values |= {f"{meter}_run": run and run.value, f"{meter}_estimated": bool(run and run.estimated)}
    return values


def _store(instance: models.Model, values: Mapping[str, Any]) -> None:
    if changed := {name: value for name, value in values.items() if getattr(instance, name) != value}:
        type(instance)._default_manager.filter(pk=instance.pk).update(**changed)
