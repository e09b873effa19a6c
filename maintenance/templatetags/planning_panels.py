"""The form that raises work orders, for the lists of due tasks and of orders."""

from typing import Any

from django import template
from django.template import RequestContext

from maintenance.planning.forms import PlanForm

register = template.Library()


@register.inclusion_tag("maintenance/planning/plan_form.html", takes_context=True)
def plan_form(context: RequestContext) -> dict[str, Any]:
    return {"can": context["can"], "form": PlanForm(context["user"], auto_id=False)}
