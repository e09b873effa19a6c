import django_filters
from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from catalog.choices import ServiceKind
from core.filters import KeyFilter, SearchFilter, choice_filter, since_filter, until_filter
from fleet.filters import OperatorFilter, depot_filter, duty_class_filter, vehicle_filter
from fleet.models import Vehicle
from maintenance import queries
from maintenance.choices import DueStatus, OrderStatus
from maintenance.models import DueState, IntervalOverride, Service, Task, WorkOrder
from maintenance.models.orders import LEFT_UNDONE, OPEN_STATUSES


class DueFilter(django_filters.FilterSet):
    q = SearchFilter("vehicle__key", "vehicle__registration", "shaft__key")
    vehicle = KeyFilter("vehicle__key", widget=forms.HiddenInput)
    status = choice_filter(_("Status"), [("attention", _("All but OK")), *DueStatus.choices], method="by_status")
    kind = choice_filter(_("Task"), ServiceKind.choices)
    depot = depot_filter("vehicle__depot")
    operator = OperatorFilter("vehicle__operator")
    duty_class = duty_class_filter("vehicle__duty_class")
    ordered = choice_filter(_("Work order"), [("yes", _("On one")), ("no", _("On none"))], method="by_order")

    class Meta:
        model = DueState
        fields: list[str] = []

    def by_status(self, states: QuerySet[DueState], name: str, status: str) -> QuerySet[DueState]:
        wanted = set(DueStatus.values) - {DueStatus.OK} if status == "attention" else {status}
        return queries.with_status(states, *wanted)

    def by_order(self, states: QuerySet[DueState], name: str, ordered: str) -> QuerySet[DueState]:
        return states.filter(Q(order_id__isnull=ordered == "no"))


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


class ServiceFilter(django_filters.FilterSet):
    vehicle = vehicle_filter()
    serial = KeyFilter("shaft__key", label=_("Serial"))
    kind = choice_filter(_("Task"), ServiceKind.choices)
    depot = depot_filter("vehicle__depot")
    since = since_filter("date")
    until = until_filter("date")

    class Meta:
        model = Service
        fields: list[str] = []


class StartingPointFilter(django_filters.FilterSet):
    depot = depot_filter("depot")
    duty_class = duty_class_filter()

    class Meta:
        model = Vehicle
        fields: list[str] = []


class OverrideFilter(django_filters.FilterSet):
    q = SearchFilter("duty_class", "vehicle__key", "shaft__key", "reason")
    kind = choice_filter(_("Task"), ServiceKind.choices)

    class Meta:
        model = IntervalOverride
        fields: list[str] = []


class ExpenseFilter(django_filters.FilterSet):
    order = django_filters.NumberFilter("order")
