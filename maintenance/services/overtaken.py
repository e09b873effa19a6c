"""Open tasks that history has overtaken."""

from collections.abc import Collection

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from core import audit
from maintenance.choices import DueStatus, TaskState
from maintenance.models import DueState, Task
from maintenance.services.orders import SCHEDULE, follow_tasks, mark_cancelled


def drop_needless_tasks(vehicle_ids: Collection[int]) -> None:
    """Take off open orders what history has overtaken, and cancel an order that is left empty."""
    tasks = Task.objects.filter(state=TaskState.OPEN, order__vehicle__in=vehicle_ids)
    if not (ids := _overtaken(tasks)):
        return
    open_tasks = list(tasks.filter(pk__in=ids).select_related("order__vehicle__depot", "shaft"))
    states = DueState.objects.filter(shaft__in={task.shaft_id for task in open_tasks}).select_related("installation")
    by_task = {(state.vehicle_id, state.shaft_id, state.kind): state for state in states}
    for task in open_tasks:
        state = by_task.get((task.order.vehicle_id, task.shaft_id, task.kind))
        if reason := _why_needless(task, state):
            tasks.filter(pk=task.pk).update(state=TaskState.DROPPED)
            audit.record(SCHEDULE, "task dropped", task.order, task=task, reason=reason)
            if not tasks.filter(order=task.order).exists():
                if task.order.tasks.exclude(inspection=None).exists():
                    follow_tasks(SCHEDULE, task.order)
                else:
                    mark_cancelled(SCHEDULE, task.order, reason)
        elif state and (task.position, task.piece) != (state.installation.position, state.installation.piece):
            tasks.filter(pk=task.pk).update(position=state.installation.position, piece=state.installation.piece)


def _overtaken(tasks: QuerySet[Task]) -> list[int]:
    """The ids of those whose shaft is no longer where it was, or whose clock has another start. Most are not."""
    ordered = tasks.values_list("pk", "shaft", "kind", "order__vehicle", "position", "piece", "clock_started_on")
    if not (rows := list(ordered)):
        return []
    states = DueState.objects.filter(shaft__in={row[1] for row in rows})
    now = set(
        states.values_list("shaft", "kind", "vehicle", "installation__position", "installation__piece", "started_on")
    )
    return [row[0] for row in rows if row[1:] not in now]


def _why_needless(task: Task, state: DueState | None) -> str:
    order = task.order
    if order.vehicle.left_on:
        return _("The vehicle has left the fleet.")
    if state is None:
        return _("The shaft is no longer on this vehicle, or no longer has this task.")
    visit = max(order.planned_for, order.vehicle.today)
    if state.started_on != task.clock_started_on and state.status_on(visit) == DueStatus.OK:
        return _("A service recorded elsewhere has restarted the clock.")
    return ""
