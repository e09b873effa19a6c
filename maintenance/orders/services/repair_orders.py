"""A repair order is raised when a fitted shaft must not run, and closes when it may, or never will."""

from collections.abc import Collection
from datetime import date

from django.db.models import Q
from django.utils.translation import gettext as _

from core import audit
from fleet.choices import ShaftState
from fleet.models import Shaft, Vehicle
from maintenance.choices import Closure, HoldCause, OrderStatus
from maintenance.inspections.queries.hold_periods import all_holds_by_shaft, holds_by_shaft
from maintenance.inspections.rules.holds import last_time_unfit
from maintenance.models import ConversionPart, Defect, Hold, WorkOrder
from maintenance.models.orders import OPEN_STATUSES
from maintenance.orders.services.progress import plan_again
from maintenance.schedule.services.records import SCHEDULE

_NEED_NO_REPAIR = (HoldCause.NOISE, HoldCause.NO_SHAFT, HoldCause.CONVERSION, HoldCause.DRIVELINE)


def settle_repair_orders(vehicle_ids: Collection[int]) -> None:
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
    one_per_shaft = {hold.shaft_id: hold for hold in unordered}
    for hold in one_per_shaft.values():
        closed_too_soon = hold.vehicle.work_orders.filter(repair_of=hold.shaft, done_on__gte=hold.since).last()
        if closed_too_soon:
            plan_again(SCHEDULE, closed_too_soon, _("The shaft is not sound after all."))
            continue
        values = {"vehicle": hold.vehicle, "repair_of": hold.shaft, "planned_for": hold.vehicle.today}
        audit.save(SCHEDULE, "raised", WorkOrder(), values)


def _close_if_settled(order: WorkOrder, shaft: Shaft) -> None:
    installation = shaft.installation
    has_gone = installation and (installation.vehicle != order.vehicle or order.vehicle.left_on)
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
    """The vehicle that the repair counts for, and the day on which it ended.

    Both come from the records, which may have been typed long after the shaft went on to another vehicle.
    """
    unfit = last_time_unfit(all_holds_by_shaft([shaft.pk]).get(shaft.pk, []))
    if not unfit:
        return order.vehicle, None
    since, until = unfit
    earlier = shaft.installations.filter(Q(installed_on=None) | Q(installed_on__lt=until))
    if earlier.filter(Q(removed_on=None) | Q(removed_on__gte=since), vehicle=order.vehicle).exists():
        return order.vehicle, until
    last = earlier.last()
    return (last.vehicle if last else order.vehicle), until


def _finish(order: WorkOrder, findings: str, vehicle: Vehicle, day: date | None) -> None:
    values = {"status": OrderStatus.DONE, "done_on": day or vehicle.today, "findings": findings}
    values |= {"vehicle": vehicle, "depot": vehicle.depot}
    audit.save(SCHEDULE, "completed", order, values)


def _cancel(order: WorkOrder, reason: str) -> None:
    audit.save(SCHEDULE, "cancelled", order, {"status": OrderStatus.CANCELLED, "cancel_reason": reason})
