from django.db.models import Exists, F, OuterRef, Q, QuerySet

from core.permissions import Actor
from fleet import queries as fleet
from maintenance.choices import OrderStatus, TaskState
from maintenance.models import DueState, Task
from maintenance.models.planning import Shortfall
from maintenance.rules.planning import FIRST_VISIT


def shortfalls(actor: Actor) -> QuerySet[Shortfall]:
    """As the last plan found them, without those that have been settled since."""
    ordered = Task.objects.filter(shaft=OuterRef("shaft"), kind=OuterRef("kind"), state=TaskState.OPEN)
    waiting = DueState.objects.filter(~Exists(ordered), vehicle=OuterRef("vehicle"))
    unsettled = (
        Q(order__status=OrderStatus.PLANNED, order__planned_for=F("planned_for"))
        | Q(Exists(waiting.filter(plan_date__lte=OuterRef("limit"))), order=None)
        | Q(Exists(waiting.filter(started_on=None, kind__in=FIRST_VISIT)), order=None, limit=None)
    )
    scoped = Shortfall.objects.filter(fleet.in_scope(actor, "vehicle__depot"), unsettled)
    return scoped.select_related("vehicle__depot", "order")
