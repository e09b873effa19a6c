"""Panels that show what is wrong with a vehicle or a shaft, and what must follow."""

from datetime import date
from itertools import chain
from typing import Any, NamedTuple

from django import template
from django.db.models import Q, QuerySet
from django.template import RequestContext

from core.documents.charts import as_svg
from core.pages.cells import Link
from core.pages.lists import ListTable
from fleet import queries as fleet
from fleet.choices import ShaftState
from fleet.models import Shaft, Vehicle
from fleet.models.shafts import place_order
from maintenance.choices import HoldCause
from maintenance.inspections import columns, queries
from maintenance.inspections.display import backlash_chart, wear_outlook
from maintenance.inspections.next_steps import steps_for_hold, steps_for_shaft_hold
from maintenance.inspections.queries.hold_periods import holds_by_shaft, unanswered_noise
from maintenance.inspections.queries.timeline import timeline_of
from maintenance.inspections.queries.wear import wear_of
from maintenance.models import Defect, Hold, Inspection, WorkOrder
from maintenance.models.orders import OPEN_STATUSES
from maintenance.orders import queries as order_queries
from maintenance.orders.queries.technician import WaitingChecklist, checklists_of_order

register = template.Library()

_LATEST = 8


class Reason(NamedTuple):
    cause: HoldCause
    since: date
    place: str
    shaft: Shaft | None
    steps: list[Link]


class Notice(NamedTuple):
    """Why a vehicle is out of service or, without one, why a shaft must not run."""

    vehicle: Vehicle | None
    reasons: list[Reason]


@register.inclusion_tag("maintenance/inspections/condition.html", takes_context=True)
def vehicle_condition(context: RequestContext, vehicle: Vehicle) -> dict[str, Any]:
    fitted = vehicle.installations.filter(removed_on=None).values("shaft")
    holds = queries.holds(context["user"]).filter(vehicle=vehicle)
    return _condition(context, _held_vehicles(context, holds), Q(inspection__shaft__in=fitted))


@register.inclusion_tag("maintenance/inspections/condition.html", takes_context=True)
def shaft_condition(context: RequestContext, shaft: Shaft, besides: Defect | None = None) -> dict[str, Any]:
    """A shaft's open defects `besides` one, and the holds on its vehicle or on the vehicle that waits for it."""
    installation = shaft.installation
    vehicles = [installation.vehicle_id] if installation else shaft.holds.values("vehicle")
    notices = _held_vehicles(context, queries.holds(context["user"]).filter(vehicle__in=vehicles))
    if not shaft.scrapped_on and (not installation or installation.vehicle.left_on):
        notices = [*_unfit_shaft(context, shaft), *notices]
    return _condition(context, notices, Q(inspection__shaft=shaft) & ~Q(pk=besides.pk if besides else None))


@register.inclusion_tag("maintenance/inspections/vehicle_inspections.html", takes_context=True)
def vehicle_inspections(context: RequestContext, vehicle: Vehicle) -> dict[str, Any]:
    user, here = context["user"], vehicle.get_absolute_url()
    return {
        "vehicle": vehicle,
        "inspections": ListTable(columns.INSPECTIONS, queries.inspections(user).filter(vehicle=vehicle)[:_LATEST]),
        "events": ListTable(columns.event_columns(user, here), queries.events(user).filter(vehicle=vehicle)),
    }


@register.inclusion_tag("maintenance/inspections/shaft_timeline.html", takes_context=True)
def shaft_timeline(context: RequestContext, shaft: Shaft) -> dict[str, Any]:
    user, wear = context["user"], wear_of(shaft)
    outlook = wear_outlook(wear)
    return {
        "can": context["can"],
        "shaft": shaft,
        "shows_wear": bool(wear.points) or not shaft.product or shaft.product.has_spline is not False,
        "wear": wear,
        "outlook": outlook,
        "chart": as_svg(backlash_chart(wear), outlook) if wear.points else "",
        "timeline": ListTable(columns.timeline_columns(user, shaft.get_absolute_url()), timeline_of(user, shaft)),
    }


@register.simple_tag(takes_context=True)
def orders_of(context: RequestContext, inspection: Inspection) -> list[WorkOrder]:
    return list(order_queries.orders(context["user"]).filter(pk__in=inspection.tasks.values("order")))


@register.simple_tag
def waiting_checklists(orders: list[WorkOrder]) -> list[WaitingChecklist]:
    return [checklist for order in orders for checklist in checklists_of_order(order)]


def _held_vehicles(context: RequestContext, found: QuerySet[Hold]) -> list[Notice]:
    user, here = context["user"], context["request"].path
    holds = list(found)
    shafts = fleet.shafts(user).in_bulk([hold.shaft_id for hold in holds if hold.shaft_id]) if holds else {}
    notices = []
    for vehicle in dict.fromkeys(hold.vehicle for hold in holds):
        own = [hold for hold in holds if hold.vehicle == vehicle]
        reasons = []
        for hold in sorted(own, key=lambda each: place_order(each.position, each.piece) if each.position else ()):
            shaft = shafts.get(hold.shaft_id or 0)
            steps = steps_for_hold(user, hold, shaft, own, here)
            reasons.append(Reason(HoldCause(hold.cause), hold.since, hold.place, shaft, steps))
        notices.append(Notice(vehicle, reasons))
    return notices


def _unfit_shaft(context: RequestContext, shaft: Shaft) -> list[Notice]:
    holds = [*holds_by_shaft([shaft.pk]).get(shaft.pk, []), *unanswered_noise([shaft.pk]).values()]
    if shaft.state == ShaftState.GONE or not holds:
        return []
    user, here = context["user"], context["request"].path
    causes = {hold.cause for hold in holds}
    reasons = [
        Reason(hold.cause, hold.since, "", shaft, steps_for_shaft_hold(user, shaft, hold.cause, causes, here))
        for hold in holds
    ]
    return [Notice(None, reasons)]


def _condition(context: RequestContext, notices: list[Notice], defects: Q) -> dict[str, Any]:
    user, request = context["user"], context["request"]
    reasons = chain.from_iterable(notice.reasons for notice in notices)
    shafts = [reason.shaft for reason in reasons if reason.shaft]
    vehicles = [notice.vehicle for notice in notices if notice.vehicle]
    ends_a_hold = Q(repair_of__in=shafts) | Q(vehicle__in=vehicles, conversion__started_on__isnull=False)
    orders = order_queries.orders(user).filter(ends_a_hold, status__in=OPEN_STATUSES)
    return {
        "notices": notices,
        "orders": [order for order in orders if order.get_absolute_url() != request.path],
        "defects": ListTable(columns.DEFECTS, queries.open_defects(user).filter(defects)),
    }
