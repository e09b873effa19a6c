from datetime import date
from functools import reduce
from operator import or_

from django.conf import settings
from django.db.models import Case, F, OuterRef, Q, QuerySet, Subquery, Value, When

from catalog.choices import ServiceKind
from core.accounts.permissions import Actor
from core.database.bulk import batches
from core.pages.paging import Tier
from fleet import queries as fleet
from maintenance.choices import DueStatus, TaskState
from maintenance.models import DueState, Task
from maintenance.schedule.queries.derivation import derive_due_states

KIND_RANK = Case(*(When(kind=kind, then=Value(rank)) for rank, kind in enumerate(ServiceKind)))
_URGENCY = {status: rank for rank, status in enumerate(DueStatus)}


def due_states(actor: Actor) -> QuerySet[DueState]:
    """The tasks that the actor may see, most urgent first, annotated with `urgency` and any open `order_id`."""
    urgency = Tier(*_conditions().values())
    open_task = Task.objects.filter(shaft=OuterRef("shaft"), kind=OuterRef("kind"), state=TaskState.OPEN)
    return (
        DueState.objects.filter(fleet.in_scope(actor, "vehicle__depot"))
        .select_related("vehicle__depot", "shaft__product", "installation")
        .annotate(urgency=urgency, order_id=Subquery(open_task.order_by().values("order")))
        .order_by("urgency", F("plan_date").asc(nulls_last=True), "vehicle__key", "installation_id", KIND_RANK)
    )


def past_a_limit() -> Q:
    """The condition that a task is overdue."""
    # With a plain True, Django writes the bare column, for which SQLite finds no index.
    return Q(is_meter_passed=Value(True)) | Q(due_date__lt=fleet.local_today("vehicle__depot"))


def with_status(states: QuerySet[DueState], *statuses: str) -> QuerySet[DueState]:
    conditions = _conditions()
    return states.filter(reduce(or_, (conditions[DueStatus(status)] for status in statuses)))


def count_by_status(states: QuerySet[DueState]) -> dict[str, int]:
    """Counts the tasks of each status. Most are OK, so only the others are searched for."""
    counts = {
        status.value: states.filter(met).count() for status, met in _conditions().items() if status != DueStatus.OK
    }
    return counts | {DueStatus.OK.value: states.count() - sum(counts.values())}


def _conditions() -> dict[DueStatus, Q]:
    """`rules.due.status` in SQL, most urgent first. A task that is not known has no limit and no date."""
    overdue = past_a_limit()
    soon = Q(plan_date__lte=fleet.local_today("vehicle__depot", settings.SHAFTBOOK_LEAD_DAYS))
    return {
        DueStatus.OVERDUE: overdue,
        DueStatus.DUE: soon & ~overdue,
        DueStatus.UNKNOWN: Q(is_known=False),
        DueStatus.OK: Q(is_known=True) & ~soon & ~overdue,
    }


def due_states_on(actor: Actor, day: date) -> list[DueState]:
    """The tasks as the records up to that day had them, most urgent first. They are worked out, and not stored."""
    states = []
    for ids in batches(fleet.vehicles(actor).values_list("pk", flat=True)):
        states += derive_due_states(ids, until=day)
    return sorted(states, key=lambda state: (_URGENCY[state.status_on(day)], state.plan_date or date.max))
