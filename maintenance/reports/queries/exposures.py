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
    """One for each fitting, oldest first, with its distance from `since`."""
    replaced = defaultdict(list)
    for each in MeterReplacement.objects.filter(meter=Meter.KM, vehicle__in=vehicles):
        replaced[each.vehicle_id].append(MeterReplacementFacts(each.date, each.old_value, each.new_value))
    for stay in _stays(vehicles, since):
        end = stay["end"]
        km, counted_from = (0.0, since) if end <= since else _run(stay, since, replaced[stay["vehicle"]])
        if stay["displaced"] and not km:
            continue  # A stand-in that a real shaft took over from before any reading never was a shaft of its own.
        if km == 0 and end == date.max:
            km = None  # It has not been read since.
        yield Exposure(stay["shaft"], stay["vehicle"], stay["installed_on"] or date.min, km, counted_from)


def _run(stay: dict[str, Any], since: date, replaced: Sequence[MeterReplacementFacts]) -> tuple[float | None, date]:
    """The distance, and the day from which it is known."""
    fitted_on, end, whole_run = stay["installed_on"], stay["end"], stay["km_run"]
    if fitted_on and fitted_on >= since:
        return whole_run, fitted_on
    readings = [(stay[f"{name}_on"], stay[f"{name}_km"]) for name in _READINGS if stay[f"{name}_on"]]
    if not readings:
        return None, since
    km, first_read = run_within(readings, since, end, replaced), min(readings[0][0], end)
    if first_read > since and fitted_on and whole_run:
        # The whole run has an estimate for the time from the fitting to the first reading.
        return km + max(whole_run - km, 0) * (first_read - since).days / (first_read - fitted_on).days, since
    return km, max(first_read, since)


def _stays(vehicles: QuerySet[Vehicle], since: date) -> QuerySet[Any, dict[str, Any]]:
    """One that began before `since`, or nobody knows when, has the believed readings on each side of its two ends."""
    believed = Reading.objects.filter(vehicle=OuterRef("vehicle"), km_verdict=ReadingVerdict.BELIEVED)
    rising = believed.annotate(km=counted(Meter.KM)).order_by("date", "pk")
    within = rising.filter(date__gte=since, date__lte=OuterRef("end"))
    around = (
        rising.filter(date__lt=since).reverse(),
        within,
        within.reverse(),
        rising.filter(date__gt=OuterRef("end")),
    )
    began_earlier = Q(installed_on=None) | Q(installed_on__lt=since)
    readings = {
        f"{name}_{part}": Case(When(began_earlier, then=Subquery(found.values(field)[:1])))
        for name, found in zip(_READINGS, around, strict=True)
        for part, field in (("on", "date"), ("km", "km"))
    }
    fields = ("shaft", "vehicle", "installed_on", "end", "displaced", "km_run")
    end = Least(*(Coalesce(day, Value(date.max)) for day in ("removed_on", "vehicle__left_on")))
    stays: QuerySet[Any] = Installation.objects.filter(vehicle__in=vehicles).annotate(end=end)
    return stays.values(*fields, **readings)
