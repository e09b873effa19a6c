"""Panels that show what is due on the page of a vehicle or a shaft."""

from typing import Any

from django import template
from django.template import RequestContext

from core.pages.lists import ListTable
from fleet.models import Shaft, Vehicle
from maintenance.schedule import columns, queries
from maintenance.schedule.queries import due

register = template.Library()


@register.inclusion_tag("maintenance/schedule/vehicle_due.html", takes_context=True)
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


@register.inclusion_tag("maintenance/schedule/shaft_due.html", takes_context=True)
def shaft_due(context: RequestContext, shaft: Shaft) -> dict[str, Any]:
    user, here = context["user"], shaft.get_absolute_url()
    return {
        "can": context["can"],
        "shaft": shaft,
        "due": ListTable([columns.DUE_STATUS, *columns.DUE], due.due_states(user).filter(shaft=shaft)),
        "overrides": ListTable(columns.override_columns(user, here), queries.overrides(user).filter(shaft=shaft)),
    }
