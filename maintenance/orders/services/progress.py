"""How far a work order has got, as its services and inspections tell it."""

from collections.abc import Collection, Iterable
from typing import Any

from django.db.models import F, Q
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from core import audit
from core.accounts.permissions import Actor
from maintenance.choices import OrderStatus, Outcome, TaskState
from maintenance.models import Task, WorkOrder
from maintenance.models.orders import OPEN_STATUSES
from maintenance.orders.queries import technicians_at
from maintenance.schedule.queries.histories import read_damage
from maintenance.schedule.services.records import SCHEDULE


def settle_tasks(actor: Actor, tasks: Iterable[Task]) -> None:
    """Call it when the `service` or `inspection` of these tasks was set, or one of those records has changed."""
    tasks = list(tasks)
    for task in tasks:
        save_state(task)
    for order in {task.order for task in tasks}:
        refresh_order_status(actor, order)


def save_state(task: Task) -> None:
    task.state = _state_by_its_records(task)
    if task.state == TaskState.OPEN:
        task.service = task.inspection = None
    task.save()


def refresh_order_status(actor: Actor, order: WorkOrder) -> None:
    """An order is in progress from its first signed checklist, and done with its last task."""
    order.refresh_from_db()
    tasks = list(order.tasks.select_related("service", "inspection"))
    signed = {task.inspection for task in tasks if task.inspection and not task.inspection.voided_at}
    days = [each.date for each in signed]
    days += [task.service.date for task in tasks if task.service and not task.service.voided_at]
    if any(task.state == TaskState.OPEN for task in tasks):
        if not order.is_open:
            plan_again(actor, order, _("The service that had closed it was voided."))
        if signed:
            audit.save(actor, "started", order, {"status": OrderStatus.IN_PROGRESS})
    elif days and order.is_open:
        technicians = Truncator(", ".join(sorted({each.technician for each in signed}))).chars(150)
        audit.save(
            actor, "completed", order, {"status": OrderStatus.DONE, "done_on": max(days), "done_by": technicians}
        )
    elif days and order.done_on:
        audit.save(actor, "corrected", order, {"done_on": max(days)})


def plan_again(actor: Actor, order: WorkOrder, reason: str) -> None:
    values = {"status": OrderStatus.PLANNED, "planned_for": max(order.planned_for, order.vehicle.today)}
    values |= {"done_on": None, "done_by": "", "findings": "", "cancel_reason": ""}
    audit.save(actor, "reopened", order, values | _at_its_vehicles_depot(order), reason=reason)


def fail_tasks_on_damage(shaft_ids: Collection[int]) -> None:
    """Work on a damaged shaft does not count, also if the damage or its repair was entered after the work."""
    if not shaft_ids:
        return
    damage = read_damage(shaft_ids)
    worked = Task.objects.filter(shaft__in=shaft_ids, state__in=(TaskState.DONE, TaskState.FAILED))
    for pk, shaft_id, state, day in worked.exclude(service=None).values_list("pk", "shaft", "state", "service__date"):
        is_damaged = any(start <= day < end for start, end in damage.get(shaft_id, ()))
        if is_damaged != (state == TaskState.FAILED):
            Task.objects.filter(pk=pk).update(state=TaskState.FAILED if is_damaged else TaskState.DONE)


def move_open_orders(vehicle_ids: Collection[int]) -> None:
    """An open order moves with its vehicle. Its technician does not."""
    orders = WorkOrder.objects.filter(vehicle__in=vehicle_ids, status__in=OPEN_STATUSES)
    in_place = Q(depot=F("vehicle__depot"), vehicle__depot__isnull=False) | Q(depot=None, vehicle__depot=None)
    for order in orders.exclude(in_place).select_related("vehicle__depot", "technician"):
        audit.save(SCHEDULE, "moved", order, _at_its_vehicles_depot(order))


def is_ordered_elsewhere(task: Task) -> bool:
    return Task.objects.filter(shaft=task.shaft_id, kind=task.kind, state=TaskState.OPEN).exclude(pk=task.pk).exists()


def _state_by_its_records(task: Task) -> TaskState:
    if task.service and not task.service.voided_at:
        return TaskState.DONE
    if task.inspection and not task.inspection.voided_at:
        return TaskState.FAILED if task.inspection.outcome == Outcome.FAIL else TaskState.NOT_DONE
    # An order that nobody signed off was closed only by a service recorded elsewhere, and opens again without it.
    is_wanted = task.order.is_open or (task.order.status == OrderStatus.DONE and not task.order.done_by)
    return TaskState.OPEN if is_wanted and not is_ordered_elsewhere(task) else TaskState.NOT_DONE


def _at_its_vehicles_depot(order: WorkOrder) -> dict[str, Any]:
    depot, technician = order.vehicle.depot, order.technician
    stays = technician and technicians_at(depot).contains(technician)
    return {"depot": depot, "technician": technician if stays else None, "revision": order.revision + 1}
