"""What planning adds to the pages of due tasks and of work orders."""

from typing import Any

from django import template
from django.template import RequestContext

from maintenance.models import WorkOrder
from maintenance.planning.forms import PlanForm
from maintenance.planning.queries import workshop_of
from maintenance.planning.rules.capacity import to_hours

register = template.Library()


@register.inclusion_tag("maintenance/planning/plan_form.html", takes_context=True)
def plan_form(context: RequestContext) -> dict[str, Any]:
    return {"can": context["can"], "form": PlanForm(context["user"], auto_id=False)}


@register.simple_tag
def standard_hours(order: WorkOrder) -> float:
    return to_hours(workshop_of(order.depot).minutes_for(order))
