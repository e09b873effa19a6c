"""Open tasks that history has overtaken.

A repair order is raised when a fitted shaft must not run, and closes when it may, or never will.
"""

from collections.abc import Collection
from datetime import date, timedelta

from django.conf import settings
from django.db.models import Q
from django.utils.translation import gettext as _

from core import audit
from fleet.choices import ShaftState
from fleet.models import Shaft, Vehicle
from fleet.models.depots import local_date
from maintenance.choices import Closure, DueStatus, EventKind, HoldCause, OrderStatus, TaskState
from maintenance.inspections.queries.hold_periods import all_holds_by_shaft, holds_by_shaft
from maintenance.inspections.rules.holds import last_time_unfit
from maintenance.models import ConversionPart, Defect, DueState, Hold, Service, Task, WorkOrder
from maintenance.models.orders import OPEN_STATUSES
from maintenance.orders.services.orders import mark_cancelled
from maintenance.orders.services.progress import follow_tasks, plan_again, settle_tasks
from maintenance.schedule.queries.repeats import shafts_served
from maintenance.schedule.services.records import SCHEDULE

_DAY = timedelta(days=1)
_NEED_NO_REPAIR = (HoldCause.NOISE, HoldCause.NO_SHAFT, HoldCause.CONVERSION, HoldCause.DRIVELINE)


def drop_needless_tasks(vehicle_ids: Collection[int]) -> None:
    """Tick off what was done without the order, take off what is no longer needed, and close an order left empty."""
    open_tasks = Task.objects.filter(state=TaskState.OPEN, order__vehicle__in=vehicle_ids)
    if not (tasks := list(open_tasks.select_related("order__vehicle__depot"))):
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
    """It is done if any of it was, and otherwise cancelled."""
    if not order.tasks.filter(state=TaskState.OPEN).exists():
        follow_tasks(SCHEDULE, order)
        if order.is_open:
            mark_cancelled(SCHEDULE, order, reason)


def _services_since(tasks: list[Task]) -> dict[int | None, list[Service]]:
    """By vehicle, those without a checklist that may be newer than one of the tasks. A checklist takes its own."""
    first = min(task.added_at for task in tasks)
    vehicles = {task.order.vehicle_id for task in tasks}
    entered = Service.objects.filter(vehicle__in=vehicles, entered_at__gte=first, date__gte=first.date() - _DAY)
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
    # A started order's sheet is in a technician's hands.
    is_planned = order.status == OrderStatus.PLANNED
    if is_planned and task.needed_on and state.need.is_far_off(visit, settings.SHAFTBOOK_LEAD_DAYS):
        return _("Its interval or its records have changed, and it is no longer due by then.")
    return ""


def follow_holds(vehicle_ids: Collection[int]) -> None:
    open_orders = WorkOrder.objects.filter(status__in=OPEN_STATUSES, repair_of__isnull=False)
    for order in open_orders.filter(vehicle__in=vehicle_ids).select_related("vehicle__depot", "repair_of"):
        if order.repair_of:
            _close_if_settled(order, order.repair_of)
    holds = Hold.objects.filter(vehicle__in=vehicle_ids).exclude(cause__in=_NEED_NO_REPAIR)
    # A shaft that is being altered for a conversion is on that order already.
    holds = holds.exclude(
        cause=HoldCause.UNBALANCED,
        shaft__in=ConversionPart.objects.filter(order__status__in=OPEN_STATUSES).values("shaft"),
    )
    unordered = holds.exclude(shaft__in=open_orders.values("repair_of")).select_related("vehicle__depot", "shaft")
    for hold in {hold.shaft_id: hold for hold in unordered}.values():
        closed_too_soon = hold.vehicle.work_orders.filter(repair_of=hold.shaft, done_on__gte=hold.since).last()
        if closed_too_soon:
            plan_again(SCHEDULE, closed_too_soon, _("The shaft is not sound after all."))
            continue
        values = {"vehicle": hold.vehicle, "repair_of": hold.shaft, "planned_for": hold.vehicle.today}
        audit.save(SCHEDULE, "raised", WorkOrder(), values)


def _close_if_settled(order: WorkOrder, shaft: Shaft) -> None:
    stay = shaft.installation
    has_gone = stay and (stay.vehicle != order.vehicle or order.vehicle.left_on)
    if has_gone or not shaft.installations.filter(vehicle=order.vehicle).exists():
        _cancel(order, _("The shaft is no longer in this vehicle's care."))
    elif shaft.state == ShaftState.SCRAPPED:
        _finish(order, _("The shaft was scrapped."), order.vehicle, shaft.scrapped_on)
    elif shaft.state == ShaftState.GONE and Defect.objects.filter(inspection__shaft=shaft).exists():
        _finish(order, _("The unidentified shaft was taken off."), *_where_and_when(order, shaft))
    elif shaft.pk not in holds_by_shaft([shaft.pk]):
        last_defect = Defect.objects.filter(inspection__shaft=shaft).order_by("pk").last()
        balanced = shaft.balance_checks.filter(voided_at=None, entered_at__gte=order.created_at).exists()
        if balanced or (last_defect and last_defect.closure != Closure.VOIDED):
            _finish(order, _("The shaft is sound again."), *_where_and_when(order, shaft))
        else:
            _cancel(order, _("The record that called for it was voided, or is another shaft's."))


def _where_and_when(order: WorkOrder, shaft: Shaft) -> tuple[Vehicle, date | None]:
    """By the records, which may have been typed long after the shaft went on to another vehicle."""
    if not (unfit := last_time_unfit(all_holds_by_shaft([shaft.pk]).get(shaft.pk, []))):
        return order.vehicle, None
    since, until = unfit
    hosts = shaft.installations.filter(Q(installed_on=None) | Q(installed_on__lt=until))
    if hosts.filter(Q(removed_on=None) | Q(removed_on__gte=since), vehicle=order.vehicle).exists():
        return order.vehicle, until
    last = hosts.last()
    return last.vehicle if last else order.vehicle, until


def _finish(order: WorkOrder, findings: str, vehicle: Vehicle, day: date | None) -> None:
    values = {"status": OrderStatus.DONE, "done_on": day or vehicle.today, "findings": findings}
    values |= {"vehicle": vehicle, "depot": vehicle.depot}
    audit.save(SCHEDULE, "completed", order, values)


def _cancel(order: WorkOrder, reason: str) -> None:
    audit.save(SCHEDULE, "cancelled", order, {"status": OrderStatus.CANCELLED, "cancel_reason": reason})
