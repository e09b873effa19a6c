"""Open tasks that were done without their order, or are no longer needed."""

from collections.abc import Collection
from datetime import date, timedelta

from django.conf import settings
from django.utils.translation import gettext as _

from core import audit
from fleet.models.depots import local_date
from maintenance.choices import DueStatus, EventKind, OrderStatus, TaskState
from maintenance.models import DueState, Service, Task, WorkOrder
from maintenance.orders.services.orders import mark_cancelled
from maintenance.orders.services.progress import refresh_order_status, settle_tasks
from maintenance.schedule.queries.repeats import shafts_served
from maintenance.schedule.services.records import SCHEDULE


def settle_open_tasks(vehicle_ids: Collection[int]) -> None:
    """Tick off what was done without the order, take off what is no longer needed, and close an order left empty."""
    open_tasks = Task.objects.filter(state=TaskState.OPEN, order__vehicle__in=vehicle_ids)
    tasks = list(open_tasks.select_related("order__vehicle__depot"))
    if not tasks:
        return
    states = DueState.objects.filter(shaft__in={task.shaft_id for task in tasks}).select_related("installation")
    by_task = {(state.vehicle_id, state.shaft_id, state.kind): state for state in states}
    services = _services_since(tasks)
    for task in tasks:
        if state := by_task.get((task.order.vehicle_id, task.shaft_id, task.kind)):
            state.vehicle = task.order.vehicle
        if service := _done_by(task, state, services.get(task.order.vehicle_id, [])):
            task.service = service
            settle_tasks(SCHEDULE, [task])
        elif reason := _why_needless(task, state):
            open_tasks.filter(pk=task.pk).update(state=TaskState.DROPPED)
            audit.record(SCHEDULE, "task dropped", task.order, task=task, reason=reason)
            close_if_empty(task.order, reason)
        elif state and (task.position, task.piece) != (state.installation.position, state.installation.piece):
            open_tasks.filter(pk=task.pk).update(position=state.installation.position, piece=state.installation.piece)


def close_if_empty(order: WorkOrder, reason: str) -> None:
    """Close an order that has no open task: as done if any task was done, and otherwise as cancelled."""
    if not order.tasks.filter(state=TaskState.OPEN).exists():
        refresh_order_status(SCHEDULE, order)
        if order.is_open:
            mark_cancelled(SCHEDULE, order, reason)


def _services_since(tasks: list[Task]) -> dict[int | None, list[Service]]:
    """The services that may be newer than a task, by vehicle. A checklist's are left out: it settles its own tasks."""
    first = min(task.added_at for task in tasks)
    earliest_day = first.date() - timedelta(days=1)  # A depot's date may be behind UTC.
    vehicles = {task.order.vehicle_id for task in tasks}
    entered = Service.objects.filter(vehicle__in=vehicles, entered_at__gte=first, date__gte=earliest_day)
    found: dict[int | None, list[Service]] = {}
    for service in entered.filter(voided_at=None, is_starting_point=False):
        if not service.inspection_id:
            found.setdefault(service.vehicle_id, []).append(service)
    return found


def _done_by(task: Task, state: DueState | None, services: list[Service]) -> Service | None:
    if state and state.event == EventKind.NOISE:  # Only a signed checklist answers that.
        return None
    added_on = local_date(task.order.vehicle.depot, task.added_at)
    for service in services:
        is_newer = service.entered_at >= task.added_at and service.date >= added_on
        if is_newer and service.as_facts().restarts(task.kind) and task.shaft_id in shafts_served(service):
            return service
    return None


def _why_needless(task: Task, state: DueState | None) -> str:
    order = task.order
    if order.vehicle.left_on:
        return _("The vehicle has left the fleet.")
    if state is None:
        return _("The shaft is no longer on this vehicle, or no longer has this task.")
    visit = max(order.planned_for, order.vehicle.today, task.needed_on or date.min)
    if state.status_on(visit) != DueStatus.OK:
        return ""
    if state.started_on != task.clock_started_on:
        return _("A service recorded elsewhere has restarted the clock.")
    # A started order's printout is in a technician's hands.
    is_planned = order.status == OrderStatus.PLANNED
    if is_planned and task.needed_on and state.need.is_far_off(visit, settings.SHAFTBOOK_LEAD_DAYS):
        return _("Its interval or its records have changed, and it is no longer due by then.")
    return ""
