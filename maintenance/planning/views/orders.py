"""Raising work orders and choosing their days, which takes the workshop's hours into account."""

from typing import Any

from django.contrib import messages
from django.forms import BaseForm
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from core.accounts.permissions import Permission
from core.pages.access import Request, requires
from core.pages.actions import action_page, posted
from core.pages.edits import edit_page
from fleet.views.vehicles import get_vehicle
from maintenance.models import WorkOrder
from maintenance.orders.queries import technicians_at
from maintenance.orders.services import orders
from maintenance.orders.views.orders import get_order
from maintenance.planning.forms import NewOrderForm, OrderEditForm, PlanForm
from maintenance.planning.queries.board import day_warnings
from maintenance.planning.services import planning
from maintenance.planning.services.booking import Plan


@require_POST
@requires(Permission.PLAN)
def plan(request: Request) -> HttpResponse:
    form = PlanForm(request.user, request.POST)
    if show_errors(request, form):
        return redirect("due")
    show_plan_summary(request, planning.plan(request.user, **form.cleaned_data))
    return redirect("orders")


@requires(Permission.PLAN)
def order_add(request: Request, pk: int) -> HttpResponse:
    vehicle = get_vehicle(request, pk)
    free = planning.unordered(request.user).filter(vehicle=vehicle)
    needed = planning.needing_an_order(request.user).filter(vehicle=vehicle).values_list("pk", flat=True)
    initial = {"planned_for": vehicle.today, "tasks": [*needed, *request.GET.getlist("task")]}

    def perform(**values: Any) -> WorkOrder:
        order = planning.raise_order(request.user, vehicle, **values)
        show_day_warnings(request, order)
        return order

    return action_page(
        request,
        NewOrderForm(free, posted(request), initial=initial),
        perform,
        title=_("Work order for %s") % vehicle,
        intro=_(
            "Tasks that are on an open order are not offered. If the vehicle has a planned order for this day or a "
            "later one, these join it, and it takes this day."
        ),
        submit=_("Raise work order"),
        back=vehicle,
        open_result=True,
    )


@requires(Permission.PLAN)
def order_edit(request: Request, pk: int) -> HttpResponse:
    order = get_order(request, pk)
    technicians = technicians_at(order.vehicle.depot)

    def perform(pinned: bool, **values: Any) -> None:
        # A box that was left as it was must not undo the pin of a move.
        new_pin = None if pinned == order.pinned else pinned
        changed = orders.change_order(request.user, order, pinned=new_pin, **values)
        show_day_warnings(request, changed)

    return edit_page(
        request,
        order,
        lambda data, order: OrderEditForm(technicians, data, initial=vars(order) | {"technician": order.technician}),
        perform,
        title=_("Edit %s") % order,
        submit=_("Save"),
        done=_("Saved."),
        back=order,
    )


def show_day_warnings(request: Request, order: WorkOrder) -> None:
    for warning in day_warnings(request.user, order):
        messages.warning(request, warning)


def show_plan_summary(request: Request, plan: Plan) -> None:
    if plan.shortfalls:
        link = format_html('{} <a href="{}">{}</a>', plan.summary, reverse("shortfalls"), _("See what does not fit"))
        messages.warning(request, link)
    elif plan.on_closed_days:
        messages.warning(request, plan.summary)
    else:
        messages.success(request, plan.summary)


def show_errors(request: Request, form: BaseForm) -> bool:
    """Shows a form's errors as messages, for a form without a page of its own. Returns whether there were any."""
    for field in form:
        for error in field.errors:
            messages.error(request, f"{field.label}: {error}")
    return bool(form.errors)
