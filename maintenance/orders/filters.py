import django_filters
from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from core.pages.filters import KeyFilter, SearchFilter, choice_filter, since_filter, until_filter
from fleet.filters import OperatorFilter, depot_filter, duty_class_filter
from maintenance.choices import OrderStatus
from maintenance.models import Task, WorkOrder
from maintenance.models.orders import LEFT_UNDONE, OPEN_STATUSES


class OrderSearchFilter(SearchFilter):
    def matches(self, value: str) -> Q:
        return super().matches(value) | Q(pk=WorkOrder.id_of(value) or 0)


class OrderFilter(django_filters.FilterSet):
    q = OrderSearchFilter("vehicle__key", "vehicle__registration")
    vehicle = KeyFilter("vehicle__key", widget=forms.HiddenInput)
    status = choice_filter(
        _("Status"),
        [("open", _("Open")), *OrderStatus.choices, ("work-left", _("Done, with work left"))],
        method="by_status",
    )
    depot = depot_filter("depot")
    operator = OperatorFilter("vehicle__operator")
    duty_class = duty_class_filter("vehicle__duty_class")
    since = since_filter("planned_for")
    until = until_filter("planned_for")

    class Meta:
        model = WorkOrder
        fields: list[str] = []

    def by_status(self, orders: QuerySet[WorkOrder], name: str, status: str) -> QuerySet[WorkOrder]:
        if status == "work-left":
            left = Task.objects.filter(state__in=LEFT_UNDONE)
            return orders.filter(status=OrderStatus.DONE, pk__in=left.values("order"))
        return orders.filter(status__in=OPEN_STATUSES if status == "open" else [status])


class ExpenseFilter(django_filters.FilterSet):
    order = django_filters.NumberFilter("order")
