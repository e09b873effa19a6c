"""The tables of the maintenance pages and panels."""

from collections.abc import Sequence
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.models import User
from core.pages.cells import Badge, Link, Noted
from core.pages.lists import Column
from core.permissions import Permission, may
from fleet.choices import Meter
from maintenance import explanations
from maintenance.choices import Governor, TaskState
from maintenance.columns.corrections import corrections
from maintenance.meters import meter_cell
from maintenance.models import DueState, Inspection, Service, WorkOrder
from maintenance.queries.instructions import OrderedTask


def _due_on_meter(state: DueState, meter: Meter) -> object:
    if meter in state.unchecked_meters:
        return gettext("no reading")
    shown = state.due_as_shown(meter)
    return Noted(shown, gettext("estimated")) if shown is not None and state.limit(meter).estimated else shown


def _due_status(state: DueState) -> object:
    badge = Badge.of(state.status)
    return Noted(badge, gettext("meter not read")) if state.unchecked_meters else badge


def _plan_date(state: DueState) -> object:
    if state.governed_by not in (Governor.KM, Governor.HOURS) or state.is_meter_passed:
        return state.plan_date
    is_borrowed = state.limit(Meter(state.governed_by)).borrowed
    return Noted(state.plan_date, gettext("forecast from its class") if is_borrowed else gettext("forecast"))


def open_order(state: Any) -> WorkOrder | None:
    return WorkOrder(pk=state.order_id) if state.order_id else None


def _task(ordered: OrderedTask) -> object:
    kind = ordered.task.get_kind_display()
    return Link(kind, ordered.due.get_absolute_url()) if ordered.due else kind


def _task_status(ordered: OrderedTask) -> object:
    task = ordered.task
    badge = Badge.of(ordered.due.status if ordered.due else TaskState(task.state))
    is_on_damaged_shaft = task.state == TaskState.FAILED and task.service_id
    return Noted(badge, gettext("done on a damaged shaft, so it does not count")) if is_on_damaged_shaft else badge


def _record(inspection: Inspection) -> Link:
    return Link(inspection.number, inspection.get_absolute_url())


def _order_status(order: WorkOrder) -> object:
    badge = order.badge
    return Noted(badge, gettext("past its day")) if order.is_open and order.planned_for < order.vehicle.today else badge


def _planned_for(order: WorkOrder) -> object:
    return Noted(order.planned_for, gettext("pinned")) if order.is_open and order.pinned else order.planned_for


def _service_kind(service: Service) -> object:
    kind = service.get_kind_display()
    if service.voided_at:
        return Noted([kind, Badge(gettext("Voided"), "cancelled")], service.void_reason)
    if getattr(service, "on_damaged_shaft", False):
        return Noted([kind, Badge(gettext("Does not count"), "fail")], gettext("for a damaged shaft"))
    return [kind, Badge(gettext("Starting point"), "unknown")] if service.is_starting_point else kind


VEHICLE = Column(_("Vehicle"), "vehicle", sort="vehicle__key")
DEPOT = Column(_("Depot"), "vehicle.depot", sort="vehicle__depot__key")

DUE_STATUS = Column(_("Status"), _due_status, sort="urgency")
DUE_SHAFT = [
    Column(_("Position"), "installation.place", sort="installation__position"),
    Column(_("Shaft"), "shaft", sort="shaft__key"),
]
DUE = [
    Column(_("Task"), lambda state: Link(state.get_kind_display(), state.get_absolute_url()), sort="kind"),
    Column(_("Left"), lambda state: explanations.what_is_left(state, state.vehicle.today), unit=""),
    Column(_("Plan by"), _plan_date, sort="plan_date"),
    Column(_("Due date"), "due_date", sort="due_date"),
    Column(_("Due odometer"), lambda state: _due_on_meter(state, Meter.KM), unit="km"),
    Column(_("Due hours"), lambda state: _due_on_meter(state, Meter.HOURS), unit="h"),
    Column(_("Work order"), open_order, sort="order_id"),
]

ORDER_DEPOT = Column(_("Depot"), "depot", sort="depot__key")
ORDER_NUMBER = Column(_("Work order"), lambda order: order, sort="id")
ORDERS = [
    Column(_("Status"), _order_status, sort="status"),
    Column(_("Planned for"), _planned_for, sort="planned_for"),
    Column(_("Work"), "work"),
    Column(_("Technician"), lambda order: order.technician and str(order.technician), sort="technician__username"),
    Column(_("Done on"), "done_on", sort="done_on"),
]


def task_columns(tasks: Sequence[OrderedTask]) -> list[Column]:
    """Only those that these tasks can fill."""
    columns = [
        Column(_("Task"), _task),
        Column(_("Status"), _task_status),
    ]
    if any(each.due for each in tasks):
        columns += [
            Column(_("Left"), lambda each: each.due and explanations.what_is_left(each.due, each.due.vehicle.today)),
            Column(_("Due"), lambda each: each.due and explanations.limits(each.due)),
        ]
    if any(each.task.inspection_id for each in tasks):
        columns.append(Column(_("Inspection"), lambda each: each.task.inspection and _record(each.task.inspection)))
    return columns


def service_columns(user: User, back: str, *, with_vehicle: bool = False) -> list[Column]:
    return [
        Column(_("Date"), "date", sort="date"),
        Column(_("Work"), _service_kind, sort="kind"),
        *([VEHICLE] if with_vehicle else []),
        Column(_("Shaft"), "subject", sort="shaft__key"),
        Column(
            _("Odometer"), lambda service: meter_cell(service.reading, Meter.KM), sort="reading__odometer_km", unit="km"
        ),
        Column(_("Hours"), lambda service: meter_cell(service.reading, Meter.HOURS), sort="reading__hours", unit="h"),
        Column(
            _("Notes"), lambda each: _record(Inspection(pk=each.inspection_id)) if each.inspection_id else each.notes
        ),
        Column("", corrections(user, back)),
    ]


def override_columns(user: User, back: str) -> list[Column]:
    def withdraw(override: Any) -> Link:
        return Link(gettext("Withdraw"), reverse("override-withdraw", args=[override.pk], query={"next": back}))

    columns = [
        Column(_("For"), lambda override: override.shaft or override.vehicle or override.subject),
        Column(_("Task"), "get_kind_display", sort="kind"),
        Column(_("Every"), "interval"),
        Column(_("Reason"), "reason", sort="reason"),
    ]
    return [*columns, Column("", withdraw)] if may(user, Permission.OVERRIDE_INTERVALS) else columns
