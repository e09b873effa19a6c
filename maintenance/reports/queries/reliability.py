"""How the shafts of a part of the fleet have fared. Each defect, repair and cost is counted exactly once."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date

from django.db import models
from django.db.models import Max, Q, QuerySet, Sum
from django.db.models.functions import Coalesce
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalog.choices import DutyClass
from core.accounts.permissions import Actor
from fleet import queries as fleet
from fleet.models import Shaft, Vehicle
from fleet.queries.selection import Selection
from maintenance.choices import TaskState
from maintenance.inspections.queries import damaged_vehicle, inspected_vehicle
from maintenance.models import ConversionPart, Defect, Expense, Inspection, Repair, Service, Task
from maintenance.models.orders import OPEN_STATUSES
from maintenance.reports.queries.exposures import exposures_on
from maintenance.reports.rules.reliability import Exposure, Ledger, Rates, rates, split_cost


class Grouping(models.TextChoices):
    MAKER = "maker", _("Maker")
    SIZE = "size", _("Size")
    DUTY_CLASS = "duty_class", _("Duty class")


@dataclass(frozen=True)
class ReliabilityGroup:
    by: Grouping
    name: str
    rates: Rates


def reliability(actor: Actor, selection: Selection, since: date | None = None) -> tuple[Rates, list[ReliabilityGroup]]:
    """The rates of the whole selection, and of each group, from `since` or over all that is on record."""
    vehicles = fleet.vehicles(actor).filter(selection.where())
    since = since or date.min
    ledger = Ledger(exposures_on(vehicles, since))
    _add_defects_and_repairs(ledger, vehicles, since)
    _add_costs(ledger, _cost_lines(actor, selection), since)
    exposures = list(ledger)
    _mark_worked_on(exposures, vehicles)
    return rates(exposures), _groups(exposures)


def _add_defects_and_repairs(ledger: Ledger, vehicles: QuerySet[Vehicle], since: date) -> None:
    counted = Q(voided_at=None, date__gte=since, origin__in=vehicles.values("pk"))
    inspections = Inspection.objects.annotate(origin=inspected_vehicle()).filter(counted).order_by()
    defects = Counter(
        Defect.objects.filter(inspection__date__gte=since).order_by().values_list("inspection", flat=True)
    )
    for pk, shaft, vehicle, day in inspections.values_list("pk", "shaft", "origin", "date"):
        exposure = ledger.find(shaft, vehicle, day)
        exposure.inspections += 1
        exposure.defects += defects[pk]
    repairs = Repair.objects.annotate(origin=damaged_vehicle()).filter(counted)
    for shaft, vehicle, day in repairs.values_list("shaft", "origin", "date"):
        ledger.find(shaft, vehicle, day).repairs += 1


def _cost_lines(actor: Actor, selection: Selection) -> QuerySet[Expense]:
    """The selection's expenses. A cost stays with the depot that had its order, even if the vehicle has moved."""
    lines = Expense.objects.alias(paid_by=Coalesce("order__depot", "order__vehicle__depot"))
    of_depot = Q(paid_by=selection.depot.pk) if selection.depot else Q()
    return lines.filter(
        fleet.in_scope(actor, "paid_by"), of_depot, replace(selection, depot=None).where("order__vehicle")
    )


def _add_costs(ledger: Ledger, lines: QuerySet[Expense], since: date) -> None:
    """Splits each order's cost among its shafts, on the day it was done or planned. An open order always counts."""
    lines = lines.filter(cost__isnull=False).order_by()
    worked_on = _shafts_worked_on(lines)
    fields = ("order", "order__vehicle", "order__repair_of", "order__status", "order__done_on", "order__planned_for")
    totals = lines.values_list(*fields).annotate(Sum("cost"))
    for order, vehicle, repaired, status, done_on, planned_for, cost in totals:
        day = date.max if status in OPEN_STATUSES else done_on or planned_for
        shafts = [repaired] if repaired else sorted(worked_on.get(order, []))
        owners: list[int | None] = [*shafts] if shafts else [None]
        if day >= since:
            for shaft, share in zip(owners, split_cost(cost, len(owners)), strict=True):
                exposure = ledger.find(shaft, vehicle, day)
                exposure.cost = (exposure.cost or 0) + share


def _shafts_worked_on(lines: QuerySet[Expense]) -> dict[int, set[int]]:
    """The shafts of each order's tasks or conversion. Dropped tasks count only where no other is left."""
    of_orders = Q(order__in=lines.values("order"))
    kept: dict[int, set[int]] = defaultdict(set)
    dropped: dict[int, set[int]] = defaultdict(set)
    for order, shaft, state in Task.objects.filter(of_orders).order_by().values_list("order", "shaft", "state"):
        shafts = dropped if state == TaskState.DROPPED else kept
        shafts[order].add(shaft)
    for order, shaft in ConversionPart.objects.filter(of_orders).values_list("order", "shaft"):
        kept[order].add(shaft)
    return dropped | kept


def _mark_worked_on(exposures: Iterable[Exposure], vehicles: QuerySet[Vehicle]) -> None:
    """A service of a whole vehicle, or of an unidentified shaft, counts for all of that vehicle's shafts."""
    services = Service.objects.filter(vehicle__in=vehicles, voided_at=None, is_starting_point=False).order_by()
    last = {
        (vehicle, shaft): day for vehicle, shaft, day in services.values_list("vehicle", "shaft").annotate(Max("date"))
    }
    for each in exposures:
        days = (last.get((each.vehicle_id, shaft)) for shaft in (each.shaft_id, None))
        was_serviced = any(day and day >= each.counted_from for day in days)
        each.was_worked_on = bool(each.inspections or each.repairs or was_serviced)


def _groups(exposures: Iterable[Exposure]) -> list[ReliabilityGroup]:
    """Each exposure is in one group of each grouping, so each grouping adds up to the whole."""
    with_product = Shaft.objects.filter(product__isnull=False).order_by()
    rows = with_product.values_list("pk", "product__maker__name", "product__size")
    products = {pk: (maker or "", size) for pk, maker, size in rows}
    labels = {value: str(label) for value, label in DutyClass.choices}
    classes = dict(Vehicle.objects.order_by().values_list("pk", "duty_class"))
    groups: dict[Grouping, dict[str, list[Exposure]]] = {by: defaultdict(list) for by in Grouping}
    for each in exposures:
        maker, size = products.get(each.shaft_id or 0, ("", None))
        groups[Grouping.MAKER][maker].append(each)
        groups[Grouping.SIZE][f"{maker} {size:03}" if size else ""].append(each)
        groups[Grouping.DUTY_CLASS][labels[classes[each.vehicle_id]]].append(each)
    return [
        ReliabilityGroup(by, name or gettext("Not known"), rates(named[name]))
        for by, named in groups.items()
        for name in sorted(named, key=lambda name: (not name, name))
    ]
