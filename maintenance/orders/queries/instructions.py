"""What the technician needs for each shaft of a work order, on the page and on paper alike."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from catalog.choices import ServiceKind
from catalog.rules.checklists import ChecklistItem
from fleet.models import Shaft
from fleet.models.shafts import place_order
from maintenance.choices import TaskState
from maintenance.inspections.queries.checklists import Specification, bolts, checklist_for, grease
from maintenance.models import DueState, Task, WorkOrder


class OrderedTask(NamedTuple):
    task: Task
    due: DueState | None
    """None once the task is closed."""


@dataclass(frozen=True)
class ShaftInstructions:
    shaft: Shaft
    place: str
    tasks: list[OrderedTask]
    open_kinds: list[str]
    grease: Specification
    bolts: Specification
    checklist: list[ChecklistItem]


def instructions(order: WorkOrder) -> list[ShaftInstructions]:
    return instructions_from(order, order.vehicle.due_states.select_related("installation"))


def instructions_from(order: WorkOrder, states: Iterable[DueState]) -> list[ShaftInstructions]:
    """The instructions for an order, from its vehicle's due states and their installations."""
    by_task = {}
    if order.is_open:
        for state in states:
            state.vehicle = state.installation.vehicle = order.vehicle  # Saves a query for each.
            by_task[state.shaft_id, state.kind, TaskState.OPEN.value] = state
    tasks = sorted(
        (task for task in order.tasks.all() if task.state != TaskState.DROPPED),
        key=lambda task: (place_order(task.position, task.piece), task.shaft_id, ServiceKind.values.index(task.kind)),
    )
    ordered = [OrderedTask(task, by_task.get((task.shaft_id, task.kind, task.state))) for task in tasks]
    return [_for_shaft(shaft, list(own)) for shaft, own in groupby(ordered, key=lambda each: each.task.shaft)]


def _for_shaft(shaft: Shaft, tasks: list[OrderedTask]) -> ShaftInstructions:
    states = [each.due for each in tasks if each.due]
    installation = states[0].installation if states else None
    kinds = [state.kind for state in states]
    return ShaftInstructions(
        shaft=shaft,
        place=tasks[0].task.place,
        tasks=tasks,
        open_kinds=kinds,
        grease=grease(shaft),
        bolts=bolts(shaft, installation),
        checklist=checklist_for(shaft, installation, kinds),
    )
