"""Labour, parts and cost. An invoice may come after the work, so a closed order takes them too."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils.translation import gettext as _

from catalog.rules.ranges import COST
from catalog.wording import refusing
from core import audit
from core.accounts.permissions import Actor, Permission, require
from core.validation import refusal
from maintenance.models import Expense, WorkOrder
from maintenance.orders import queries


@transaction.atomic
def add_expense(actor: Actor, order: WorkOrder, **values: Any) -> Expense:
    require(actor, Permission.RECORD_WORK)
    _require_visible(actor, order)
    if all(values.get(name) is None for name in ("labour_hours", "quantity", "cost")):
        raise refusal("labour_hours", _("Give the labour time, a quantity or a cost."))
    expense = Expense(order=order, added_by=actor.username)
    audit.save(actor, "added", expense, values)
    with refusing():  # Only the saved cost is sure to be a number. A refusal takes the line back.
        COST.check("cost", float(expense.cost or 0))
    return expense


@transaction.atomic
def remove_expense(actor: Actor, expense: Expense) -> None:
    require(actor, Permission.RECORD_WORK if expense.added_by == actor.username else Permission.CORRECT_HISTORY)
    _require_visible(actor, expense.order)
    figures = {"labour_hours": expense.labour_hours, "quantity": expense.quantity, "cost": expense.cost}
    audit.record(actor, "deleted", expense, **figures)
    expense.delete()


def _require_visible(actor: Actor, order: WorkOrder) -> None:
    if not queries.orders(actor).filter(pk=order.pk).exists():
        raise PermissionDenied(_("This work order is not at one of your depots."))
