from django.db.models import Prefetch, Q, QuerySet

from core.permissions import Actor
from fleet import queries as fleet
from fleet.models import Shaft
from maintenance.models import Expense, IntervalOverride, Service, Task, WorkOrder
from maintenance.models.orders import OPEN_STATUSES
from maintenance.queries.histories import stint_of


def orders(actor: Actor) -> QuerySet[WorkOrder]:
    tasks = Prefetch("tasks", Task.objects.select_related("shaft__product__maker", "service__reading", "inspection"))
    scoped = WorkOrder.objects.filter(fleet.in_scope(actor, "vehicle__depot"))
    return scoped.select_related("vehicle__depot", "repair_of", "technician").prefetch_related(tasks)


def open_orders_within(actor: Actor, days: int) -> QuerySet[WorkOrder]:
    """By depot and day, as a workshop would stack them."""
    soon = Q(planned_for__lte=fleet.local_today("vehicle__depot", days))
    return orders(actor).filter(soon, status__in=OPEN_STATUSES).order_by("vehicle__depot__key", "planned_for", "pk")


def expenses(actor: Actor) -> QuerySet[Expense]:
    return Expense.objects.filter(fleet.in_scope(actor, "order__vehicle__depot")).select_related("order__vehicle")


def services(actor: Actor) -> QuerySet[Service]:
    everywhere = Service.objects.select_related("shaft", "vehicle__depot", "reading")
    if not (on_our_vehicles := fleet.in_scope(actor, "vehicle__depot")):
        return everywhere
    return everywhere.filter(on_our_vehicles | Q(vehicle=None, shaft__in=fleet.shafts(actor)))


def services_of_shaft(shaft: Shaft) -> list[Service]:
    """All work that reached the shaft, also through its vehicles, at whatever depot."""
    stints = [stint_of(installation) for installation in shaft.installations.all()]
    candidates = Service.objects.filter(
        Q(shaft=shaft) | Q(shaft=None, vehicle__in=[stint.vehicle_id for stint in stints])
    )
    return [
        service
        for service in candidates.select_related("shaft", "vehicle", "reading")
        if service.as_work().reaches(shaft.pk, stints)
    ]


def overrides(actor: Actor) -> QuerySet[IntervalOverride]:
    ours = ~Q(duty_class="") | Q(vehicle__in=fleet.vehicles(actor)) | Q(shaft__in=fleet.shafts(actor))
    return IntervalOverride.objects.filter(ours).select_related("vehicle", "shaft")
