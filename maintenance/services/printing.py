from collections.abc import Sequence

from django.conf import settings
from django.utils.translation import gettext as _

from core.models import Job, User
from core.permissions import Permission, require
from core.services import jobs
from core.validation import refusal
from maintenance.models import WorkOrder

PRINT_ORDERS = "print-work-orders"


def print_orders(user: User, orders: Sequence[WorkOrder], origin: str) -> Job:
    """Queue one PDF. Its QR codes lead to the site's address or, where none is set, to `origin`."""
    require(user, Permission.VIEW)
    if not orders:
        raise refusal("orders", _("Choose at least one work order to print."))
    title = _("Work order %s") % orders[0] if len(orders) == 1 else _("%s work orders") % len(orders)
    base_url = settings.SHAFTBOOK_BASE_URL or origin.rstrip("/")
    return jobs.enqueue(user, PRINT_ORDERS, title, order_ids=[order.pk for order in orders], base_url=base_url)
