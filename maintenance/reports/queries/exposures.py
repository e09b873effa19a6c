"""How far each shaft ran on each vehicle. It reads four readings a fitting, as whole logs are too slow for a page."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

from django.db.models import Case, OuterRef, Q, QuerySet, Subquery, Value, When
from django.db.models.functions import Coalesce, Least

from fleet.choices import Meter, ReadingVerdict
from fleet.models import Installation, MeterReplacement, Reading, Vehicle
from fleet.models.readings import counted
from fleet.rules.readings import MeterReplacementFacts
from maintenance.reports.rules.reliability import Exposure, run_within

_READINGS = ("before", "first", "last", "after")


def exposures_on(vehicles: QuerySet[Vehicle], since: date) -> Iterator[Exposure]:
    """An exposure for each installation, oldest first, with its distance from `since`."""
    replaced = defaultdict(list)
    for each in MeterReplacement.objects.filter(meter=Meter.KM, vehicle__in=vehicles):
        replaced[each.vehicle_id].append(MeterReplacementFacts(each.date, each.old_value, each.new_value))
    for row in _installations(vehicles, since):
        end = row["end"]
        km, counted_from = (0.0, since) if end <= since else _run(row, since, replaced[row["vehicle"]])
        if row["displaced"] and not km:
            continue  # An unidentified shaft that a real one displaced before any reading was no shaft of its own.
        if km == 0 and end == date.max:
            km = None  # It has not been read since.
        yield Exposure(row["shaft"], row["vehicle"], row["installed_on"] or date.min, km, counted_from)


def _run(row: dict[str, Any], since: date, replaced: Sequence[MeterReplacementFacts]) -> tuple[float | None, date]:
    """The distance, and the day from which it is known."""
    fitted_on, end, whole_run = row["installed_on"], row["end"], row["km_run"]
    if fitted_on and fitted_on >= since:
        return whole_run, fitted_on
    readings = [(row[f"{name}_on"], row[f"{name}_km"]) for name in _READINGS if row[f"{name}_on"]]
    if not readings:
        return None, since
    km, first_read = run_within(readings, since, end, replaced), min(readings[0][0], end)
    if first_read > since and fitted_on and whole_run:
        # The whole run has an estimate for the time from the fitting to the first reading.
        return km + max(whole_run - km, 0) * (first_read - since).days / (first_read - fitted_on).days, since
    return km, max(first_read, since)


def _installations(vehicles: QuerySet[Vehicle], since: date) -> QuerySet[Any, dict[str, Any]]:
    """The installations. One that began before `since`, or on an unknown day, has the readings around its two ends."""
    believed = Reading.objects.filter(vehicle=OuterRef("vehicle"), km_verdict=ReadingVerdict.BELIEVED)
    rising = believed.annotate(km=counted(Meter.KM)).order_by("date", "pk")
    within = rising.filter(date__gte=since, date__lte=OuterRef("end"))
    around = {
        "before": rising.filter(date__lt=since).reverse(),
        "first": within,
        "last": within.reverse(),
        "after": rising.filter(date__gt=OuterRef("end")),
    }
    began_earlier = Q(installed_on=None) | Q(installed_on__lt=since)
    readings = {}
    for name in _READINGS:
        readings[f"{name}_on"] = Case(When(began_earlier, then=Subquery(around[name].values("date")[:1])))
        readings[f"{name}_km"] = Case(When(began_earlier, then=Subquery(around[name].values("km")[:1])))
    fields = ("shaft", "vehicle", "installed_on", "end", "displaced", "km_run")
    end = Least(*(Coalesce(day, Value(date.max)) for day in ("removed_on", "vehicle__left_on")))
    installations: QuerySet[Any] = Installation.objects.filter(vehicle__in=vehicles).annotate(end=end)
    return installations.values(*fields, **readings)
