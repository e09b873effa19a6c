"""Panels that show work orders on the pages of a vehicle or a conversion, and a conversion on its order."""

from typing import Any

from django import template
from django.template import RequestContext
from django.urls import reverse

from core.pages.lists import ListTable
from fleet.models import Vehicle
from maintenance.choices import Purpose
from maintenance.models import WorkOrder
from maintenance.orders import queries
from maintenance.orders.columns import ORDER_NUMBER, ORDERS
from maintenance.orders.queries.conversions import ConversionItem, conversion_items, conversion_of, mismatches
from maintenance.schedule.columns import service_columns
from maintenance.schedule.queries import services
from sizing.conversion.parts import fitting_notes
from sizing.models import Conversion

register = template.Library()

_LATEST = 8


@register.inclusion_tag("maintenance/orders/conversion_order.html", takes_context=True)
def conversion_order(context: RequestContext, conversion: Conversion) -> dict[str, Any]:
    order = queries.orders(context["user"]).filter(conversion=conversion).first()
    return {"order": order, "mismatches": mismatches(order) if order else []}


@register.inclusion_tag("maintenance/orders/conversion_work.html", takes_context=True)
def conversion_work(context: RequestContext, order: WorkOrder) -> dict[str, Any]:
    conversion, work = conversion_of(order), conversion_items(order)
    return {
        "order": order,
        "conversion": conversion,
        "can": context["can"],
        "may_work": order.is_open and conversion.started_on and context["can"].get("record_work"),
        "items": [(item, _balance_url(order, item)) for item in work],
        "is_ready": not any(item.outstanding for item in work),
        "notes": fitting_notes(conversion.before.facts, conversion.after.facts),
    }


def _balance_url(order: WorkOrder, item: ConversionItem) -> str:
    """Opens the form with what the conversion knows filled in."""
    if not (item.shaft and item.step.needs_a_shaft):
        return ""
    figures = {"service_rpm": item.step.run.rpm, "length_mm": item.step.shaft.length_mm}
    query = {name: round(value) for name, value in figures.items() if value}
    tube = {"tube_mm": item.step.shaft.tube[0]} if item.step.shaft.tube else {}
    given = {**query, **tube, "purpose": Purpose.BALANCING.value, "next": order.get_absolute_url()}
    return reverse("balance-add", args=[item.shaft.pk], query=given)


@register.inclusion_tag("maintenance/orders/vehicle_history.html", takes_context=True)
def vehicle_history(context: RequestContext, vehicle: Vehicle) -> dict[str, Any]:
    user, here = context["user"], vehicle.get_absolute_url()
    orders = queries.orders(user).filter(vehicle=vehicle).reverse()
    return {
        "vehicle": vehicle,
        "orders": ListTable([ORDER_NUMBER, *ORDERS], orders[:_LATEST]),
        "services": ListTable(service_columns(user, here), services(user).filter(vehicle=vehicle)[:_LATEST]),
    }
