"""What the technician needs for each shaft of a work order, on the page and on paper alike."""

from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from django.utils.translation import gettext as _

from catalog import reference
from catalog.choices import DutyClass, ServiceKind
from catalog.rules.bolts import bolt_torque
from catalog.rules.checklists import Features, Item, checklist
from core.text import quantity
from fleet.choices import Position
from fleet.models import Shaft
from fleet.models.shafts import place_order
from maintenance.choices import TaskState
from maintenance.models import DueState, Task, WorkOrder


@dataclass(frozen=True)
class Specification:
    """`value` is empty where it is not known; `note` gives its source, or says what to do instead."""

    value: str
    note: str


class OrderedTask(NamedTuple):
    task: Task
    due: DueState | None
    """None once the order is closed."""


@dataclass(frozen=True)
class ShaftInstructions:
    shaft: Shaft
    place: str
    tasks: list[OrderedTask]
    grease: Specification
    bolts: Specification
    checklist: list[Item]


def instructions(order: WorkOrder) -> list[ShaftInstructions]:
    states = {
        (state.shaft_id, state.kind): state
        for state in order.vehicle.due_states.select_related("installation")
        if order.is_open
    }
    tasks = sorted(
        (task for task in order.tasks.all() if task.state != TaskState.DROPPED),
        key=lambda task: (place_order(task.position, task.piece), task.shaft_id, ServiceKind.values.index(task.kind)),
    )
    return [
        _for_shaft(order, shaft, [OrderedTask(task, states.get((shaft.pk, task.kind))) for task in own])
        for shaft, own in groupby(tasks, key=lambda task: task.shaft)
    ]


def _for_shaft(order: WorkOrder, shaft: Shaft, tasks: list[OrderedTask]) -> ShaftInstructions:
    first, state = tasks[0]
    industrial_kempf = order.vehicle.duty_class == DutyClass.INDUSTRIAL and _maker(shaft) in ("kempf", "")
    features = Features.of(
        design=shaft.product.design if shaft.product else "",
        greasable=shaft.is_greasable and (True if shaft.serial else None),
        may_have_spline_nipple=first.position == Position.INTER_AXLE or industrial_kempf,
    )
    return ShaftInstructions(
        shaft=shaft,
        place=first.place,
        tasks=tasks,
        grease=_grease(shaft),
        bolts=_bolts(shaft, state.installation.bolt_torque_nm if state else None),
        checklist=checklist(reference.checklist_items(), {task.kind for task, _state in tasks}, features),
    )


def _grease(shaft: Shaft) -> Specification:
    if not shaft.is_greasable:
        return Specification(_("Maintenance-free: do not grease the joints."), "")
    if shaft.product and shaft.product.maker.grease:
        return Specification(shaft.product.maker.grease, shaft.product.maker.grease_source)
    return Specification("", _("The shaft's maker is not known. Use the grease that the vehicle's maker names."))


def _bolts(shaft: Shaft, vehicle_makers_nm: int | None) -> Specification:
    if vehicle_makers_nm:
        return Specification(quantity(vehicle_makers_nm, "Nm"), _("The vehicle maker's figure"))
    if not (flange := reference.flanges().get(shaft.flange)):
        return Specification("", _("The flange is not known. Use the vehicle maker's figure."))
    if not (torque := bolt_torque(reference.bolt_torques(), _maker(shaft), flange)):
        message = _("No shaft maker's figure for %(flange)s. Use the vehicle maker's.")
        return Specification("", message % {"flange": flange.name})
    return Specification(
        f"{quantity(torque.torque_nm, 'Nm')} ±{torque.tolerance_percent:g} %, {flange.name}",
        _("Class 10.9, lightly oiled. A vehicle maker's figure wins. %(source)s") % {"source": torque.source},
    )


def _maker(shaft: Shaft) -> str:
    return shaft.product.maker.code if shaft.product else ""
