"""How the shafts of a part of the fleet have fared, over all that is on record."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db import models
from django.db.models import Case, Count, Exists, F, OuterRef, Q, QuerySet, Subquery, Sum, When
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalog.choices import DutyClass
from core.permissions import Actor
from fleet import queries as fleet
from fleet.choices import Meter, Verdict
from fleet.models import Installation, MeterReplacement, Reading
from fleet.queries.selection import Selection
from maintenance.choices import TaskState
from maintenance.models import Expense, Inspection, Repair, Task
from maintenance.rules.reliability import Exposure, Rates, rates, to_blame


class Grouping(models.TextChoices):
    MAKER = "maker", _("Maker")
    SIZE = "size", _("Size")
    DUTY_CLASS = "duty_class", _("Duty class")


@dataclass(frozen=True)
class Group:
    by: Grouping
    name: str
    rates: Rates


def reliability(actor: Actor, selection: Selection) -> tuple[Rates, list[Group]]:
    """The rates of the whole selection, and of each group."""
    vehicles = fleet.vehicles(actor).filter(selection.where())
    ours = set(vehicles.values_list("pk", flat=True))
    shafts = Installation.objects.filter(vehicle__in=vehicles).values("shaft")
    by_shaft: dict[int, list[Exposure]] = defaultdict(list)
    groups: dict[Grouping, dict[str, list[Exposure]]] = {by: defaultdict(list) for by in Grouping}
    for exposure, names in _exposures(shafts):
        by_shaft[exposure.shaft_id].append(exposure)
        for by, name in names.items() if exposure.vehicle_id in ours else ():
            groups[by][name].append(exposure)
    _add_findings(by_shaft, shafts)
    _add_costs(by_shaft, Expense.objects.filter(order__vehicle__in=vehicles, cost__isnull=False))
    whole = rates(each for own in groups[Grouping.MAKER].values() for each in own)
    return whole, [
        Group(by, name or gettext("Not known"), rates(named[name]))
        for by, named in groups.items()
        for name in sorted(named, key=lambda name: (not name, name))
    ]


def _exposures(shafts: QuerySet[Any]) -> Iterator[tuple[Exposure, dict[Grouping, str]]]:
    """A shaft that counts as always fitted, and still is, has run at least what its vehicle has since it was read."""
    first = Reading.objects.filter(vehicle=OuterRef("vehicle"), km_verdict=Verdict.BELIEVED).order_by("date", "pk")[:1]
    replaced = MeterReplacement.objects.filter(vehicle=OuterRef("vehicle"), meter=Meter.KM)
    always = Q(installed_on=None, removed_on=None)
    since_first = F("vehicle__odometer_km") + F("vehicle__km_offset") - Subquery(first.values("odometer_km"))
    rows = (
        Installation.objects.filter(shaft__in=shafts)
        .annotate(start=Case(When(always, then=Subquery(first.values("date"))), default=F("installed_on")))
        .annotate(
            km=Case(
                When(always & ~Exists(replaced.filter(date__lte=OuterRef("start"))), then=since_first),
                default=F("km_run"),
            )
        )
    )
    fields = ("shaft__product__maker__name", "shaft__product__size", "vehicle__duty_class")
    classes = {value: str(label) for value, label in DutyClass.choices}
    for shaft, vehicle, fitted, km, start, maker, size, duty_class in rows.values_list(
        "shaft", "vehicle", "installed_on", "km", "start", *fields
    ):
        names = {
            Grouping.MAKER: maker or "",
            Grouping.SIZE: f"{maker} {size:03}" if size else "",
            Grouping.DUTY_CLASS: classes[duty_class],
        }
        yield Exposure(shaft, vehicle, fitted or date.min, km, start or date.min), names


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
