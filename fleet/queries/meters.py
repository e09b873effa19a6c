"""Loads stored readings and puts them through the reading rules. Callers pass ids that they have scoped."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache
from itertools import groupby, product
from operator import itemgetter

from django.conf import settings
from django.db.models import Case, OuterRef, Q, Subquery, Value, When
from django.db.models.functions import Concat

from catalog.reference import assumed_daily_use
from core.database.bulk import read_rows
from fleet.choices import FEED_SOURCES, NOT_ENTERED, Meter
from fleet.models import FeedOffset, MeterReplacement, Reading, Vehicle
from fleet.rules.feeds import FeedOffsetFacts, Origin
from fleet.rules.forecast import OWN_USE_DAYS, class_rate
from fleet.rules.readings import MeterKey, MeterLog, MeterReplacementFacts, ReadingFacts, judge_meter, sent_by_feeds
from fleet.rules.suggestions import held_runs, suggest_replacement

_KM, _HOURS = itemgetter(1, 2, 3, 4), itemgetter(1, 2, 5, 6)
_SAMPLE = 30  # vehicles, so that the cost is the same for a fleet of any size
# One column, and null for what people entered, as each column slows the reading of millions of rows.
_ORIGIN = Case(When(source__in=NOT_ENTERED, then=Concat("source", Value(":"), "feed")))


@dataclass(frozen=True)
class SuggestedReplacement:
    vehicle: Vehicle
    meter: Meter
    replacement: MeterReplacementFacts


@dataclass(frozen=True)
class HeldFeed:
    """A feed that is too low for a believed reading. Either it needs the offset, or that reading is wrong."""

    vehicle: Vehicle
    meter: Meter
    offset: FeedOffsetFacts
    last_value: float
    reading: Reading

    @property
    def reading_value(self) -> float:
        return self.reading.counted(self.meter)


def max_per_day(meter: Meter) -> float:
    return settings.SHAFTBOOK_MAX_KM_PER_DAY if meter == Meter.KM else settings.SHAFTBOOK_MAX_HOURS_PER_DAY


def meter_logs(vehicle_ids: Collection[int], until: date = date.max) -> dict[MeterKey, MeterLog]:
    return _MeterRecords(vehicle_ids, until).logs()


def suggested_replacements(vehicles: Collection[Vehicle]) -> list[SuggestedReplacement]:
    """The replaced meters that would explain these vehicles' held readings."""
    records = _MeterRecords([vehicle.pk for vehicle in vehicles])
    logs, suggestions = records.logs(), []
    for vehicle, meter in product(vehicles, Meter):
        log, origins = logs[vehicle.pk, meter], records.origins[vehicle.pk]
        # Only what people have read off the dashboard can show that its meter was replaced.
        readings = [
            (pk, day, shown + log.feed_offsets.get(pk, 0), ruling)
            for pk, day, shown, ruling in records.readings[vehicle.pk, meter]
            if pk not in origins or pk in log.believed
        ]
        if replacement := suggest_replacement(readings, log, max_per_day(meter)):
            suggestions.append(SuggestedReplacement(vehicle, meter, replacement))
    return suggestions


def held_feeds(vehicles: Collection[Vehicle]) -> list[HeldFeed]:
    records = _MeterRecords([vehicle.pk for vehicle in vehicles])
    logs, found = records.logs(), []
    for vehicle, meter in product(vehicles, Meter):
        key = vehicle.pk, meter
        sent = sent_by_feeds(records.readings[key], records.origins[vehicle.pk])
        for run in held_runs(sent, logs[key], records.replacements[key], max_per_day(meter)):
            found.append((vehicle, meter, run))
    readings = Reading.objects.in_bulk([run.reading_id for _vehicle, _meter, run in found])
    return [
        HeldFeed(vehicle, meter, run.offset, run.last_value, readings[run.reading_id]) for vehicle, meter, run in found
    ]


def feed_names(vehicle: Vehicle) -> list[str]:
    origins = vehicle.readings.filter(source__in=FEED_SOURCES).order_by().values_list("source", "feed").distinct()
    return sorted({Origin(*origin).name for origin in origins})


class _MeterRecords:
    """All that the rules need to know of some vehicles' meters."""

    def __init__(self, vehicle_ids: Collection[int], until: date = date.max) -> None:
        self._vehicle_ids = vehicle_ids
        self.readings: dict[MeterKey, list[ReadingFacts]] = defaultdict(list)
        self.origins: dict[int, dict[int, Origin]] = defaultdict(dict)
        self.replacements: dict[MeterKey, list[MeterReplacementFacts]] = defaultdict(list)
        self.offsets: dict[MeterKey, list[FeedOffsetFacts]] = defaultdict(list)

        readings = Reading.objects.filter(vehicle__in=vehicle_ids, voided_at=None, date__lte=until)
        columns = ("vehicle", "pk", "date", "odometer_km", "km_ruling", "hours", "hours_ruling", _ORIGIN)
        rows = read_rows(readings.order_by("vehicle_id", "date").values_list(*columns))
        for vehicle_id, group in groupby(rows, itemgetter(0)):
            own = list(group)
            self.readings[vehicle_id, Meter.KM] = [_KM(row) for row in own if row[3] is not None]
            self.readings[vehicle_id, Meter.HOURS] = [_HOURS(row) for row in own if row[5] is not None]
            self.origins[vehicle_id] = {row[1]: _origin(row[7]) for row in own if row[7]}
        for row in MeterReplacement.objects.filter(vehicle__in=vehicle_ids, date__lte=until):
            replacement = MeterReplacementFacts(row.date, row.old_value, row.new_value)
            self.replacements[row.vehicle_id, Meter(row.meter)].append(replacement)
        for each in FeedOffset.objects.filter(vehicle__in=[pk for pk, origins in self.origins.items() if origins]):
            self.offsets[each.vehicle_id, Meter(each.meter)].append(FeedOffsetFacts(each.since, each.feed, each.offset))

    def logs(self) -> dict[MeterKey, MeterLog]:
        classes = Vehicle.objects.filter(pk__in=self._vehicle_ids).values_list("pk", "duty_class")
        return {
            (vehicle_id, meter): judge_meter(
                self.readings[vehicle_id, meter],
                self.replacements[vehicle_id, meter],
                max_per_day=max_per_day(meter),
                assumed_per_day=assumed_daily_use(duty_class)[meter],
                origins=self.origins[vehicle_id],
                feed_offsets=self.offsets[vehicle_id, meter],
            )
            for vehicle_id, duty_class in classes
            for meter in Meter
        }


@lru_cache(1000)
def _origin(column: str) -> Origin:
    return Origin(*column.split(":", 1))


def class_use(duty_class: str, meter: Meter, until: date = date.max) -> float | None:
    """The daily use of a duty class up to `until`, for a vehicle that is too new to show its own."""
    readings = Reading.objects.filter(
        Q((f"{meter.field}__isnull", False)), vehicle=OuterRef("pk"), voided_at=None, date__lte=until
    )
    first, last = (Subquery(readings.order_by(order).values("date")[:1]) for order in ("date", "-date"))
    peers = Vehicle.objects.filter(Q(left_on=None) | Q(left_on__gt=until), duty_class=duty_class)
    read_long_enough = peers.alias(span=last - first).filter(span__gte=timedelta(days=OWN_USE_DAYS))
    ids = list(read_long_enough.values_list("pk", flat=True)[:_SAMPLE])
    logs = meter_logs(ids, until)
    return class_rate(logs[pk, meter].points for pk in ids)
