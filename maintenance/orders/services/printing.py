from collections.abc import Sequence

from django.utils.translation import gettext as _

from core.models import Job, User
from core.validation import refusal
from maintenance.inspections.services.printing import queue_pdf
from maintenance.models import WorkOrder

PRINT_ORDERS = "print-work-orders"


def print_orders(user: User, orders: Sequence[WorkOrder], origin: str) -> Job:
    if not orders:
        raise refusal("orders", _("Choose at least one work order to print."))
    title = _("Work order %s") % orders[0] if len(orders) == 1 else _("%s work orders") % len(orders)
    return queue_pdf(user, PRINT_ORDERS, title, origin, order_ids=[order.pk for order in orders])
