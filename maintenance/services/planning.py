"""Raising work orders. The vehicle's lock makes planners take turns; a constraint backs it up."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from core import audit
from core.permissions import Actor, Permission, require
from core.progress import Progress, tracked, unwatched
from core.validation import ConflictError, refusal
from fleet import queries as fleet
from fleet.models import Depot, Vehicle
from fleet.services.changes import lock_vehicles, visible_vehicle
from maintenance import queries
from maintenance.choices import OrderStatus
from maintenance.models import DueState, Task, WorkOrder
from maintenance.rules.planning import FIRST_VISIT, spread, visit_day, working_days
from maintenance.services.orders import check_plan_date

DEFAULT_DAYS = 28
MOST_DAYS = 366


@dataclass
class Plan:
    raised: list[WorkOrder] = field(default_factory=list)
    extended: list[WorkOrder] = field(default_factory=list)
    tasks: int = 0

    @property
    def summary(self) -> str:
        if not self.tasks:
            return _("Nothing to raise: all that is due is on an open work order.")
        counts = {"raised": len(self.raised), "extended": len(self.extended), "tasks": self.tasks}
        return _("Work orders raised: %(raised)s. Added to: %(extended)s. Tasks: %(tasks)s.") % counts


def unordered(actor: Actor) -> QuerySet[DueState]:
    return queries.due_states(actor).filter(Q(order_id=None))


def needing_an_order(actor: Actor, days: int = DEFAULT_DAYS) -> QuerySet[DueState]:
    """Tasks whose limit falls within `days`, and first visits for shafts with no record."""
    soon = Q(plan_date__lte=fleet.local_today("vehicle__depot", days))
    return unordered(actor).filter(soon | Q(started_on=None, kind__in=FIRST_VISIT))


@transaction.atomic
def plan(actor: Actor, days: int = DEFAULT_DAYS, progress: Progress = unwatched, *, depot: Depot | None = None) -> Plan:
    require(actor, Permission.PLAN)
    if not 0 <= days <= MOST_DAYS:
        raise refusal("days", _("Plan between 0 and %(most)s days ahead."), most=MOST_DAYS)
    wanted = needing_an_order(actor, days).filter(Q(vehicle__depot=depot) if depot else Q())
    locked = lock_vehicles(wanted.values_list("vehicle", flat=True))
    # Read again: another planner may have been first.
    needs = defaultdict(list)
    for state in wanted:
        if state.vehicle_id in locked:
            needs[state.vehicle].append(state)

    result = Plan(tasks=sum(map(len, needs.values())))
    for vehicle, day in tracked(sorted(_visit_days(needs, days), key=lambda visit: visit[1]), progress):
        order, is_new = _put_on_order(actor, vehicle, needs[vehicle], day)
        (result.raised if is_new else result.extended).append(order)
    return result


@transaction.atomic
def raise_order(
    actor: Actor, vehicle: Vehicle, *, planned_for: date, tasks: Collection[DueState] | None = None, notes: str = ""
) -> WorkOrder:
    """Order `tasks`, by default all that need it. They join the vehicle's planned order if it has one."""
    require(actor, Permission.PLAN)
    lock_vehicles([vehicle.pk])
    vehicle = visible_vehicle(actor, vehicle)
    check_plan_date(planned_for, vehicle)
    if tasks is None:
        states = list(needing_an_order(actor).filter(vehicle=vehicle))
    else:
        states = list(unordered(actor).filter(vehicle=vehicle, pk__in=[task.pk for task in tasks]))
        if len(states) < len(set(tasks)):
            raise ConflictError(_("One of these tasks is on an open work order already, or is not this vehicle's."))
    if not states:
        raise refusal("tasks", _("There is no task to put on the order."))
    order, _is_new = _put_on_order(actor, vehicle, states, planned_for)
    if notes:
        audit.save(actor, "changed", order, {"notes": f"{order.notes}\n{notes}".strip()})
    return order


def _visit_days(needs: dict[Vehicle, list[DueState]], days: int) -> Iterator[tuple[Vehicle, date]]:
    first_visits = defaultdict(list)
    for vehicle, states in needs.items():
        if limits := [state.plan_date for state in states if state.plan_date]:
            yield vehicle, visit_day(limits, working_days(vehicle.today, days))
        else:
            first_visits[vehicle.depot].append(vehicle)
    for vehicles in first_visits.values():
        yield from zip(vehicles, spread(len(vehicles), working_days(vehicles[0].today, days)), strict=True)


def _put_on_order(actor: Actor, vehicle: Vehicle, states: Iterable[DueState], day: date) -> tuple[WorkOrder, bool]:
    # A started order is left alone: its sheet is in a technician's hands.
    order = vehicle.work_orders.filter(status=OrderStatus.PLANNED, repair_of=None).first() or WorkOrder(
        vehicle=vehicle, planned_for=day
    )
    is_new = order.pk is None
    order.planned_for = min(order.planned_for, day)
    order.revision += not is_new
    order.save()
    tasks = Task.objects.bulk_create(
        Task(
            order=order,
            shaft=state.shaft,
            kind=state.kind,
            position=state.installation.position,
            piece=state.installation.piece,
            clock_started_on=state.started_on,
        )
        for state in states
    )
    audit.record(
        actor, "raised" if is_new else "extended", order, vehicle=vehicle, planned_for=order.planned_for, tasks=tasks
    )
    return order, is_new
