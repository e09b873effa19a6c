"""Taking back the completion, the cancelling or the start of a work order."""

from django.utils import timezone
from django.utils.translation import gettext as _

from core.accounts.permissions import Actor, Permission
from core.validation import ConflictError, check_reason
from fleet.services.changes import changing_vehicle
from fleet.services.corrections import require_corrector
from maintenance.choices import OrderStatus, Outcome, TaskState
from maintenance.inspections.services.signing import void_inspection
from maintenance.models import DueState, Inspection, Service, Task, WorkOrder
from maintenance.orders.services.orders import check_is_service_order
from maintenance.orders.services.progress import is_ordered_elsewhere, plan_again
from maintenance.orders.services.settling import close_if_empty
from maintenance.schedule.services.recording import void_service


def reopen_order(actor: Actor, order: WorkOrder, *, reason: str, void_reading: bool = True) -> WorkOrder:
    """Void its services and passed checklists, and plan it again. Its costs stay on it.

    The meter reading goes too by default, as one of the wrong vehicle would spoil this one's meter.
    """
    require_corrector(actor, order)
    with changing_vehicle(actor, Permission.RECORD_WORK, order.vehicle) as vehicle:
        order = vehicle.work_orders.get(pk=order.pk)
        check_is_service_order(order)
        check_reason(reason)
        tasks = _tasks_to_reopen(order)
        for record in records_to_void(order):
            if isinstance(record, Inspection):
                void_inspection(actor, record, reason=reason, void_reading=void_reading)
            else:
                void_service(actor, record, reason=reason, void_reading=void_reading)

        order.refresh_from_db()
        plan_again(actor, order, reason)
        for task in tasks:
            task.service, task.inspection, task.added_at = None, None, timezone.now()
            task.state = TaskState.DROPPED if is_ordered_elsewhere(task) else TaskState.OPEN
            task.save()
        close_if_empty(order, _("It was reopened, and its tasks are on another order."))
    return order


def records_to_void(order: WorkOrder) -> list[Service | Inspection]:
    """What reopening voids. A checklist that found a defect stays, so that no vehicle goes back on the road by it."""
    records: list[Service | Inspection | None] = []
    for task in order.tasks.select_related("inspection", "service__inspection"):
        records.append(task.inspection)
        if task.service:
            records.append(task.service.inspection or task.service)
    return [each for each in dict.fromkeys(records) if each and not each.voided_at and not _found_a_defect(each)]


def _tasks_to_reopen(order: WorkOrder) -> list[Task]:
    if order.status == OrderStatus.PLANNED and not records_to_void(order):
        raise ConflictError(_("%s is planned already. Nothing was changed.") % order)
    if order.vehicle.left_on:
        raise ConflictError(_("This vehicle has left the fleet. Bring it back first."))
    tasks = [
        task for task in order.tasks.all() if task.state != TaskState.DROPPED and not _found_a_defect(task.inspection)
    ]
    scheduled = set(DueState.objects.filter(vehicle=order.vehicle).values_list("shaft", "kind"))
    can_be_planned = any((task.shaft_id, task.kind) in scheduled and not is_ordered_elsewhere(task) for task in tasks)
    if not can_be_planned and not records_to_void(order):
        raise ConflictError(
            _(
                "There is nothing to plan again: its tasks are on another order, no longer needed, or settled by a "
                "checklist that found a defect. Such a checklist is corrected on its own page."
            )
        )
    return tasks


def _found_a_defect(record: Service | Inspection | None) -> bool:
    return isinstance(record, Inspection) and not record.voided_at and record.outcome == Outcome.FAIL
