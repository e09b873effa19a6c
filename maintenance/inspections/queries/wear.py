"""A shaft's backlash over its distance, and where that is heading."""

import math
from dataclasses import dataclass, replace
from datetime import date, timedelta

from django.db.models import Exists, F, FloatField, Min, OuterRef, Q, QuerySet, Subquery, Value
from django.db.models.functions import Cast, Coalesce, Round

from catalog import reference
from catalog.choices import ServiceKind
from catalog.models import Product
from catalog.rules.limits import Limit
from core.accounts.permissions import Actor
from fleet import queries as fleet
from fleet.choices import Meter
from fleet.models import Installation, Shaft
from fleet.queries.meters import meter_logs
from fleet.rules.estimates import Moment
from fleet.rules.forecast import daily_rate
from maintenance.inspections.queries.checklists import WATCH_FROM, backlash_limit
from maintenance.inspections.rules.wear import Trend, run_of, trend
from maintenance.models import DueState, Inspection, Repair
from maintenance.schedule.queries.histories import installation_facts

_HORIZON_DAYS = 36_500
_ROUNDING_MM = 0.006


@dataclass(frozen=True)
class Wear:
    limit: Limit
    meter: Meter
    from_new: bool
    """Otherwise the run is counted from the first measurement, as the first fitting is not known."""
    points: list[tuple[float, float]]
    counted: int
    """How many of the points are since the last repair."""
    trend: Trend | None = None
    reached_at: float | None = None
    reached_on: date | None = None
    before_major: bool = False


def wear_of(shaft: Shaft, until: date = date.max) -> Wear:
    measured = shaft.inspections.filter(voided_at=None, backlash_mm__isnull=False, date__lte=until)
    inspections = list(measured.order_by("date", "entered_at"))
    installations = [installation_facts(each, until) for each in shaft.installations.exclude(installed_on__gt=until)]
    logs = meter_logs({each.vehicle_id for each in installations} if inspections else (), until)
    meter = Meter.KM if any(log.points for (_pk, each), log in logs.items() if each == Meter.KM) else Meter.HOURS
    limit = backlash_limit(shaft)
    if not inspections:
        return Wear(limit, meter, from_new=True, points=[], counted=0)

    first_fitting = installations[0].fitted if installations else None
    start = first_fitting or _moment(inspections[0])
    repair = shaft.repairs.filter(voided_at=None, date__lte=until).first()
    points, since_repair = [], []
    for inspection in inspections:
        run = run_of(installations, logs, meter, start, _moment(inspection))
        if run is not None:
            points.append((run, inspection.backlash_mm or 0))
            if not repair or inspection.when > repair.when:
                since_repair.append(points[-1])
    line = trend(since_repair)
    wear = Wear(limit, meter, bool(first_fitting), points, len(since_repair), line)
    reached_at = line.run_reaching(limit.value) if line else None
    now = run_of(installations, logs, meter, start, None)
    if reached_at is None or now is None or installations[-1].removed:
        return replace(wear, reached_at=reached_at)

    readings = logs[installations[-1].vehicle_id, meter].points
    rate = daily_rate(readings)
    days = max(reached_at - now, 0) / rate if rate else math.inf
    reached_on = readings[-1].day + timedelta(days=math.floor(days)) if days < _HORIZON_DAYS else None
    major = DueState.objects.filter(shaft=shaft, kind=ServiceKind.MAJOR).first() if until == date.max else None
    before_major = bool(major and major.plan_date and reached_on and reached_on < major.plan_date)
    return replace(wear, reached_at=reached_at, reached_on=reached_on, before_major=before_major)


def near_the_limit(actor: Actor) -> QuerySet[Installation]:
    """Fitted shafts whose last backlash since any repair draws a warning or fails, most worn first.

    They are annotated with `backlash_mm`, `measured_on` and `limit_mm`.
    """
    is_later = Q(date__gt=OuterRef("date")) | Q(date=OuterRef("date"), entered_at__gte=OuterRef("entered_at"))
    repaired_since = Repair.objects.filter(is_later, shaft=OuterRef("shaft"), voided_at=None)
    measured = Inspection.objects.filter(voided_at=None, backlash_mm__isnull=False)
    last = measured.filter(~Exists(repaired_since), shaft=OuterRef("shaft"))[:1]
    default = reference.default_limit("backlash_limit_mm").value
    # An index finds the few shafts that ever came near the strictest limit, and only those are examined.
    strictest = min(default, Product.objects.aggregate(least=Min("backlash_limit_mm"))["least"] or default)
    suspects = measured.filter(backlash_mm__gte=strictest * WATCH_FROM - _ROUNDING_MM).values("shaft")
    worn: QuerySet[Installation] = (
        fleet.installations(actor)
        .filter(shaft__in=suspects, removed_on=None, vehicle__left_on=None)
        .annotate(
            backlash_mm=Subquery(last.values("backlash_mm")),
            measured_on=Subquery(last.values("date")),
            limit_mm=Coalesce("shaft__product__backlash_limit_mm", Value(default)),
        )
        .filter(backlash_mm__gte=Cast(Round(F("limit_mm") * WATCH_FROM, 2), FloatField()))
        .order_by((F("backlash_mm") / F("limit_mm")).desc(), "pk")
    )
    return worn


def _moment(inspection: Inspection) -> Moment:
    return Moment(inspection.date, [inspection.reading_id])
