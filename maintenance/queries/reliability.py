"""How the shafts of a part of the fleet have fared."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db import models
from django.db.models import Case, Count, F, Max, OuterRef, Q, QuerySet, Subquery, Sum, Value, When
from django.db.models.functions import Coalesce
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalog.choices import DutyClass
from core.permissions import Actor
from fleet import queries as fleet
from fleet.choices import Meter, Verdict
from fleet.models import Installation, MeterReplacement, Reading, Vehicle
from fleet.queries.selection import Selection
from fleet.rules.readings import Replacement
from maintenance.choices import TaskState
from maintenance.models import Expense, Inspection, Repair, Service, Task
from maintenance.rules.reliability import Exposure, Rates, rates, run_between_readings, to_blame


class Grouping(models.TextChoices):
    MAKER = "maker", _("Maker")
    SIZE = "size", _("Size")
    DUTY_CLASS = "duty_class", _("Duty class")


@dataclass(frozen=True)
class Group:
    by: Grouping
    name: str
    rates: Rates


def reliability(actor: Actor, selection: Selection, since: date | None = None) -> tuple[Rates, list[Group]]:
    """The rates of the whole selection, and of each group, from `since` or over all that is on record."""
    vehicles = fleet.vehicles(actor).filter(selection.where())
    ours = set(vehicles.values_list("pk", flat=True))
    shafts = Installation.objects.filter(vehicle__in=vehicles).values("shaft")
    by_shaft: dict[int, list[Exposure]] = defaultdict(list)
    groups: dict[Grouping, dict[str, list[Exposure]]] = {by: defaultdict(list) for by in Grouping}
    for exposure, names in _exposures(shafts, since):
        by_shaft[exposure.shaft_id].append(exposure)
        for by, name in names.items() if exposure.vehicle_id in ours else ():
            groups[by][name].append(exposure)
    _add_findings(by_shaft, shafts)
    _add_costs(by_shaft, Expense.objects.filter(order__vehicle__in=vehicles, cost__isnull=False))
    _mark_idle(by_shaft, vehicles)
    whole = rates(each for own in groups[Grouping.MAKER].values() for each in own)
    return whole, [
        Group(by, name or gettext("Not known"), rates(named[name]))
        for by, named in groups.items()
        for name in sorted(named, key=lambda name: (not name, name))
    ]


def _exposures(shafts: QuerySet[Any], since: date | None) -> Iterator[tuple[Exposure, dict[Grouping, str]]]:
    """Each with the groups that it belongs to: none, if it ended before `since`."""
    replaced = defaultdict(list)
    for each in MeterReplacement.objects.filter(meter=Meter.KM):
        replaced[each.vehicle_id].append(Replacement(each.date, each.old_value, each.new_value))
    classes = {value: str(label) for value, label in DutyClass.choices}
    for row in _stays(shafts, since or date.min):
        km, start = row["km_run"], row["installed_on"]
        if not start or start < (since or date.min):
            first, last = (row["first_on"], row["first_km"]), (row["last_on"], row["last_km"])
            km, start = first[0] and run_between_readings(first, last, replaced[row["vehicle"]]), first[0]
        names = {
            Grouping.MAKER: row["maker"] or "",
            Grouping.SIZE: f"{row['maker']} {row['size']:03}" if row["size"] else "",
            Grouping.DUTY_CLASS: classes[row["vehicle__duty_class"]],
        }
        is_over = since and (row["removed_on"] or row["vehicle__left_on"] or date.max) <= since
        # A stand-in that a real shaft took over from before any reading never was a shaft of its own.
        is_nothing = row["displaced"] and not km
        exposure = Exposure(row["shaft"], row["vehicle"], row["installed_on"] or date.min, km, start or date.min)
        yield exposure, {} if is_over or is_nothing else names


def _stays(shafts: QuerySet[Any], since: date) -> QuerySet[Any, dict[str, Any]]:
    """One that began before `since`, or nobody knows when, has its first and last believed readings from then on."""
    believed = Reading.objects.filter(vehicle=OuterRef("vehicle"), km_verdict=Verdict.BELIEVED)
    within = believed.filter(date__gte=since, date__lte=Coalesce(OuterRef("removed_on"), Value(date.max)))
    began_earlier = Q(installed_on=None) | Q(installed_on__lt=since)
    readings = {
        f"{end}_{name}": Case(When(began_earlier, then=Subquery(within.order_by(*order).values(field)[:1])))
        for end, order in (("first", ("date", "pk")), ("last", ("-date", "-pk")))
        for name, field in (("on", "date"), ("km", "odometer_km"))
    }
    stays: QuerySet[Any, dict[str, Any]] = Installation.objects.filter(shaft__in=shafts).values(
        *("shaft", "vehicle", "installed_on", "removed_on", "displaced", "km_run"),
        *("vehicle__duty_class", "vehicle__left_on"),
        maker=F("shaft__product__maker__name"),
        size=F("shaft__product__size"),
        **readings,
    )
    return stays


def _add_findings(by_shaft: dict[int, list[Exposure]], shafts: QuerySet[Any]) -> None:
    inspections = Inspection.objects.filter(shaft__in=shafts, voided_at=None).order_by()
    for _pk, shaft, day, vehicle, defects in inspections.values_list("pk", "shaft", "date", "vehicle").annotate(
        Count("defects")
    ):
        if exposure := to_blame(by_shaft[shaft], day, vehicle):
            exposure.inspections += 1
            exposure.defects += defects
    for shaft, day in Repair.objects.filter(shaft__in=shafts, voided_at=None).values_list("shaft", "date"):
        if exposure := to_blame(by_shaft[shaft], day, None):
            exposure.repairs += 1


def _add_costs(by_shaft: dict[int, list[Exposure]], expenses: QuerySet[Expense]) -> None:
    """An order's cost goes to the shaft that it repairs, or in equal parts to those that it has tasks for."""
    worked_on = defaultdict(set)
    tasks = Task.objects.filter(order__in=expenses.values("order")).exclude(state=TaskState.DROPPED)
    for order, shaft in tasks.order_by().values_list("order", "shaft"):
        worked_on[order].add(shaft)
    fields = ("order", "order__vehicle", "order__repair_of", "order__done_on")
    for order, vehicle, repaired, done_on, cost in expenses.order_by().values_list(*fields).annotate(Sum("cost")):
        shafts = [repaired] if repaired else worked_on[order]
        for shaft in shafts:
            if exposure := to_blame(by_shaft[shaft], done_on or date.max, vehicle):
                exposure.cost = (exposure.cost or 0) + float(cost) / len(shafts)


def _mark_idle(by_shaft: dict[int, list[Exposure]], vehicles: QuerySet[Vehicle]) -> None:
    """Work on a whole vehicle, or on an unidentified shaft, counts for all of that vehicle's shafts."""
    services = Service.objects.filter(vehicle__in=vehicles, voided_at=None, is_starting_point=False).order_by()
    last = {
        (vehicle, shaft): day for vehicle, shaft, day in services.values_list("vehicle", "shaft").annotate(Max("date"))
    }
    for each in (exposure for own in by_shaft.values() for exposure in own):
        days = (last.get((each.vehicle_id, shaft)) for shaft in (each.shaft_id, None))
        each.was_worked_on = bool(each.inspections or each.repairs) or any(
            day and day >= each.counted_from for day in days
        )
