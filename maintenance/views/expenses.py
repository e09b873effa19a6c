from functools import partial

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from core.pages.access import Request, requires
from core.pages.actions import action_page, posted
from core.permissions import Permission
from maintenance import queries
from maintenance.forms.schedule import ExpenseForm
from maintenance.services import expenses


@requires(Permission.RECORD_WORK)
def expense_add(request: Request, pk: int) -> HttpResponse:
    order = get_object_or_404(queries.orders(request.user), pk=pk)
    return action_page(
        request,
        ExpenseForm(posted(request)),
        partial(expenses.add_expense, request.user, order),
        title=_("Labour or parts for %s") % order,
        submit=_("Add line"),
        done=_("The line is added."),
        back=order,
    )


@require_POST
@requires(Permission.RECORD_WORK)
def expense_remove(request: Request, pk: int) -> HttpResponse:
    expense = get_object_or_404(queries.expenses(request.user), pk=pk)
    expenses.remove_expense(request.user, expense)
    return redirect(expense.order)
