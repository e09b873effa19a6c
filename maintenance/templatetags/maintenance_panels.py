"""Parts of pages. Through these the fleet's pages show maintenance without importing it."""

from typing import Any

from django import template
from django.template import RequestContext

from core.pages.lists import ListTable
from fleet.models import Shaft, Vehicle
from maintenance.orders import queries as order_queries
from maintenance.orders.columns import ORDER_NUMBER, ORDERS
from maintenance.planning.forms import PlanForm
from maintenance.schedule import columns, queries
from maintenance.schedule.queries import due

register = template.Library()

_LATEST = 8


@register.inclusion_tag("maintenance/vehicle_due.html", takes_context=True)
def vehicle_due(context: RequestContext, vehicle: Vehicle) -> dict[str, Any]:
    user, here = context["user"], vehicle.get_absolute_url()
    return {
        "can": context["can"],
        "vehicle": vehicle,
        "due": ListTable(
            [columns.DUE_STATUS, *columns.DUE_SHAFT, *columns.DUE], due.due_states(user).filter(vehicle=vehicle)
        ),
        "overrides": ListTable(columns.override_columns(user, here), queries.overrides(user).filter(vehicle=vehicle)),
    }


@register.inclusion_tag("maintenance/vehicle_history.html", takes_context=True)
def vehicle_history(context: RequestContext, vehicle: Vehicle) -> dict[str, Any]:
    user, here = context["user"], vehicle.get_absolute_url()
    orders = order_queries.orders(user).filter(vehicle=vehicle).reverse()
    return {
        "vehicle": vehicle,
        "orders": ListTable([ORDER_NUMBER, *ORDERS], orders[:_LATEST]),
        "services": ListTable(
            columns.service_columns(user, here), queries.services(user).filter(vehicle=vehicle)[:_LATEST]
        ),
    }


@register.inclusion_tag("maintenance/shaft_due.html", takes_context=True)
def shaft_due(context: RequestContext, shaft: Shaft) -> dict[str, Any]:
    user, here = context["user"], shaft.get_absolute_url()
    return {
        "can": context["can"],
        "shaft": shaft,
        "due": ListTable([columns.DUE_STATUS, *columns.DUE], due.due_states(user).filter(shaft=shaft)),
        "overrides": ListTable(columns.override_columns(user, here), queries.overrides(user).filter(shaft=shaft)),
    }


@register.inclusion_tag("maintenance/plan_form.html", takes_context=True)
def plan_form(context: RequestContext) -> dict[str, Any]:
    return {"can": context["can"], "form": PlanForm(context["user"], auto_id=False)}
