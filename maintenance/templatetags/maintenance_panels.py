"""Parts of pages. Through these the fleet's pages show maintenance without importing it."""

from typing import Any

from django import template
from django.template import RequestContext

from core.pages.lists import Table
from fleet.models import Shaft, Vehicle
from maintenance import queries
from maintenance.columns import schedule as columns
from maintenance.forms.schedule import PlanForm

register = template.Library()

_LATEST = 8


@register.inclusion_tag("maintenance/vehicle_due.html", takes_context=True)
def vehicle_due(context: RequestContext, vehicle: Vehicle) -> dict[str, Any]:
    user, here = context["user"], vehicle.get_absolute_url()
    return {
        "can": context["can"],
        "vehicle": vehicle,
        "due": Table(
            [columns.DUE_STATUS, *columns.DUE_SHAFT, *columns.DUE], queries.due_states(user).filter(vehicle=vehicle)
        ),
        "overrides": Table(columns.override_columns(user, here), queries.overrides(user).filter(vehicle=vehicle)),
    }


@register.inclusion_tag("maintenance/vehicle_history.html", takes_context=True)
def vehicle_history(context: RequestContext, vehicle: Vehicle) -> dict[str, Any]:
    user, here = context["user"], vehicle.get_absolute_url()
    orders = queries.orders(user).filter(vehicle=vehicle).reverse()
    return {
        "vehicle": vehicle,
        "orders": Table([columns.ORDER_NUMBER, *columns.ORDERS], orders[:_LATEST]),
        "services": Table(
            columns.service_columns(user, here), queries.services(user).filter(vehicle=vehicle)[:_LATEST]
        ),
    }


@register.inclusion_tag("maintenance/shaft_due.html", takes_context=True)
def shaft_due(context: RequestContext, shaft: Shaft) -> dict[str, Any]:
    user, here = context["user"], shaft.get_absolute_url()
    return {
        "can": context["can"],
        "shaft": shaft,
        "due": Table([columns.DUE_STATUS, *columns.DUE], queries.due_states(user).filter(shaft=shaft)),
        "overrides": Table(columns.override_columns(user, here), queries.overrides(user).filter(shaft=shaft)),
    }


@register.inclusion_tag("maintenance/plan_form.html", takes_context=True)
def plan_form(context: RequestContext) -> dict[str, Any]:
    return {"can": context["can"], "form": PlanForm(context["user"], auto_id=False)}
