"""Operators, costs, a trend and a report, so that the manager's pages have something to show."""

from datetime import date, timedelta
from decimal import Decimal

from django.db.models import Count

from catalog.choices import DutyClass, ServiceKind
from core.jobs import services as jobs
from core.models import Role, User
from fleet.models import Vehicle
from maintenance.choices import OrderStatus
from maintenance.models import Expense, Task, WorkOrder
from maintenance.reports.services import requests, trend

_OPERATORS = {
    "City Lines": (DutyClass.CITY_BUS, DutyClass.COACH),
    "Haulage": (DutyClass.LONG_DISTANCE, DutyClass.MIXED),
    "Works": (DutyClass.SITE, DutyClass.INDUSTRIAL),
}
_HOURS = {kind: kind.definition.standard_hours for kind in ServiceKind}
_HOURLY_RATE = 84
_LARGEST_FLEET_WITH_HISTORY = 500  # For a larger one, the server works the trend out as it runs.


def play(users: dict[str, User], today: date) -> None:
    for operator, classes in _OPERATORS.items():
        Vehicle.objects.filter(duty_class__in=classes).update(operator=operator)
    done = Task.objects.filter(order__in=WorkOrder.objects.filter(status=OrderStatus.DONE)).order_by("order", "kind")
    Expense.objects.bulk_create(
        Expense(
            order_id=order,
            description=str(ServiceKind(kind).label),
            labour_hours=shafts * _HOURS[kind],
            cost=Decimal(shafts * _HOURS[kind] * _HOURLY_RATE),
            added_by=Role.TECHNICIAN.value,
        )
        for order, kind, shafts in done.values_list("order", "kind").annotate(Count("pk"))
    )
    if Vehicle.objects.count() <= _LARGEST_FLEET_WITH_HISTORY:
        trend.refresh_trend()
        until = today.replace(day=1) - timedelta(days=1)
        since = (until - timedelta(days=345)).replace(day=1)
        jobs.run(requests.ask_for_period_report(users[Role.MANAGER], since=since, until=until).pk)
