"""Stored readings, put through the reading rules. Callers pass ids that they have scoped."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from itertools import groupby
from operator import itemgetter

from django.conf import settings

from catalog.reference import assumed_daily_use
from core.bulk import read_rows
from fleet.choices import Meter
from fleet.models import MeterReplacement, Reading, Vehicle
from fleet.rules.readings import MeterKey, MeterLog, Observation, Replacement, judge
from fleet.rules.replacements import suggest_replacement

_KM, _HOURS = itemgetter(1, 2, 3, 4), itemgetter(1, 2, 5, 6)


@dataclass(frozen=True)
class Suggestion:
    vehicle: Vehicle
    meter: Meter
    replacement: Replacement


def max_per_day(meter: Meter) -> float:
    return settings.SHAFTBOOK_MAX_KM_PER_DAY if meter == Meter.KM else settings.SHAFTBOOK_MAX_HOURS_PER_DAY


def meter_logs(vehicle_ids: Collection[int], until: date = date.max) -> dict[MeterKey, MeterLog]:
    observations = _observations(vehicle_ids, until)
    replacements = defaultdict(list)
    for row in MeterReplacement.objects.filter(vehicle__in=vehicle_ids, date__lte=until):
        replacements[row.vehicle_id, Meter(row.meter)].append(Replacement(row.date, row.old_value, row.new_value))
    return {
        (vehicle_id, meter): judge(
            observations[vehicle_id, meter],
            replacements[vehicle_id, meter],
            max_per_day=max_per_day(meter),
            assumed_per_day=assumed_daily_use(duty_class)[meter],
        )
        for vehicle_id, duty_class in Vehicle.objects.filter(pk__in=vehicle_ids).values_list("pk", "duty_class")
        for meter in Meter
    }


def suggested_replacements(vehicles: Collection[Vehicle]) -> list[Suggestion]:
    ids = [vehicle.pk for vehicle in vehicles]
    logs, observations = meter_logs(ids), _observations(ids, date.max)
    return [
        Suggestion(vehicle, meter, replacement)
        for vehicle in vehicles
        for meter in Meter
        if (
            replacement := suggest_replacement(
                observations[vehicle.pk, meter], logs[vehicle.pk, meter], max_per_day(meter)
            )
        )
    ]


def _observations(vehicle_ids: Collection[int], until: date) -> dict[MeterKey, list[Observation]]:
    observations = defaultdict(list)
    readings = Reading.objects.filter(vehicle__in=vehicle_ids, voided_at=None, date__lte=until)
    columns = ("vehicle", "pk", "date", "odometer_km", "km_ruling", "hours", "hours_ruling")
    rows = read_rows(readings.order_by("vehicle_id", "date").values_list(*columns))
    for vehicle_id, group in groupby(rows, itemgetter(0)):
        own = list(group)
        observations[vehicle_id, Meter.KM] = [_KM(row) for row in own if row[3] is not None]
        observations[vehicle_id, Meter.HOURS] = [_HOURS(row) for row in own if row[5] is not None]
    return observations
