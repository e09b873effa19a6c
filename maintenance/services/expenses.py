"""Labour, parts and cost. An invoice may come after the work, so a closed order takes them too."""

from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from core import audit
from core.permissions import Actor, Permission, require
from core.validation import refusal
from fleet.services.changes import visible_vehicle
from maintenance.models import Expense, WorkOrder


@transaction.atomic
def add_expense(actor: Actor, order: WorkOrder, **values: Any) -> Expense:
    require(actor, Permission.RECORD_WORK)
    visible_vehicle(actor, order.vehicle)
    if all(values.get(name) is None for name in ("labour_hours", "quantity", "cost")):
        raise refusal("labour_hours", _("Give the labour time, a quantity or a cost."))
    expense = Expense(order=order, added_by=actor.username)
    audit.save(actor, "added", expense, values)
    return expense


@transaction.atomic
def remove_expense(actor: Actor, expense: Expense) -> None:
    require(actor, Permission.RECORD_WORK if expense.added_by == actor.username else Permission.CORRECT_HISTORY)
    visible_vehicle(actor, expense.order.vehicle)
    figures = {"labour_hours": expense.labour_hours, "quantity": expense.quantity, "cost": expense.cost}
    audit.record(actor, "deleted", expense, **figures)
    expense.delete()
