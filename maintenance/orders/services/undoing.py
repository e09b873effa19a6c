"""Putting work orders back as they would be without an import that is being undone."""

from django.db.models import QuerySet

from core import audit
from core.accounts.permissions import Actor
from core.importing.undoing import built_on
from core.models import AuditEntry
from fleet.services.changes import changing
from maintenance.choices import OrderStatus, TaskState
from maintenance.models import DueState, Task, WorkOrder
from maintenance.orders.services.progress import plan_again


def delete_planned_orders(actor: Actor, orders: QuerySet[WorkOrder], reason: str) -> None:
    """Delete orders that were only planned. Refuses if someone has worked on one."""
    for order in orders:
        _check_untouched(order)
        audit.record(actor, "deleted", order, reason=reason, vehicle=order.vehicle, planned_for=order.planned_for)
        order.delete()


def delete_planned_tasks(actor: Actor, tasks: QuerySet[Task], reason: str) -> None:
    """Delete tasks that were only planned, and the orders that had no others."""
    for task in tasks.select_related("order"):
        if task.inspection_id or task.state in (TaskState.DONE, TaskState.FAILED):
            raise built_on([task.order])
        audit.record(actor, "task dropped", task.order, task=task, reason=reason)
        task.delete()
        delete_planned_orders(actor, WorkOrder.objects.filter(pk=task.order_id, tasks=None), reason)


def restore_tasks(actor: Actor, entries: QuerySet[AuditEntry], reason: str) -> None:
    """Open again the tasks that the schedule dropped in these audit entries, if they are due as they were then."""
    entries = entries.filter(subject_type="work order")
    dropped = {(int(each.subject_id), each.details["task"]) for each in entries.filter(action="task dropped")}
    closed = {int(each.subject_id) for each in entries.filter(action__in=("cancelled", "completed"))}
    for order_id in sorted({order_id for order_id, _task in dropped}):
        order = WorkOrder.objects.filter(pk=order_id).first()
        if not order:
            continue
        was_closed_by_the_import = order.pk in closed and not order.done_by
        if not order.is_open and not was_closed_by_the_import:
            continue
        with changing([order.vehicle_id]):
            tasks = [task for task in order.tasks.filter(state=TaskState.DROPPED) if (order_id, str(task)) in dropped]
            if restored := [task for task in tasks if _reopen(task)]:
                audit.record(actor, "tasks restored", order, tasks=restored, reason=reason)
                if not order.is_open:
                    plan_again(actor, order, reason)


def _reopen(task: Task) -> bool:
    place = {"installation__position": task.position, "installation__piece": task.piece}
    state = DueState.objects.filter(
        vehicle=task.order.vehicle_id, kind=task.kind, started_on=task.clock_started_on, **place
    ).first()
    # An unidentified shaft that has come back may be a new record.
    if not state or state.shaft.serial != task.shaft.serial:
        return False
    if Task.objects.filter(shaft=state.shaft, kind=task.kind, state=TaskState.OPEN).exists():
        return False
    task.shaft, task.state = state.shaft, TaskState.OPEN
    task.save()
    return True


def _check_untouched(order: WorkOrder) -> None:
    is_edited = order.pinned or order.technician_id or order.notes
    is_only_planned = order.status == OrderStatus.CANCELLED or (order.status == OrderStatus.PLANNED and not is_edited)
    if not is_only_planned or order.conversion_id:
        raise built_on([order])
