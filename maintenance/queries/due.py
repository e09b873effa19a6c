from collections.abc import Iterator
from datetime import date

from django.conf import settings
from django.db.models import Case, Count, F, OuterRef, Q, QuerySet, Subquery, Value, When

from catalog.choices import ServiceKind
from core.batches import batches
from core.permissions import Actor
from fleet import queries as fleet
from maintenance.choices import DueStatus, TaskState
from maintenance.models import DueState, Task
from maintenance.queries.derivation import derive_due_states

KIND_RANK = Case(*(When(kind=kind, then=Value(rank)) for rank, kind in enumerate(ServiceKind)))
_URGENCY = {status: rank for rank, status in enumerate(DueStatus)}


def due_states(actor: Actor) -> QuerySet[DueState]:
    """Most urgent first, each with `urgency` and the `order_id` of its open work order."""
    due = Q(plan_date__lte=fleet.local_today("vehicle__depot", settings.SHAFTBOOK_LEAD_DAYS))
    urgency = Case(
        When(is_known=False, then=Value(_URGENCY[DueStatus.UNKNOWN])),
        When(past_a_limit(), then=Value(_URGENCY[DueStatus.OVERDUE])),
        When(due, then=Value(_URGENCY[DueStatus.DUE])),
        default=Value(_URGENCY[DueStatus.OK]),
    )
    open_task = Task.objects.filter(shaft=OuterRef("shaft"), kind=OuterRef("kind"), state=TaskState.OPEN)
    return (
        DueState.objects.filter(fleet.in_scope(actor, "vehicle__depot"))
        .select_related("vehicle__depot", "shaft__product", "installation")
        .annotate(urgency=urgency, order_id=Subquery(open_task.order_by().values("order")))
        .order_by("urgency", F("plan_date").asc(nulls_last=True), "vehicle__key", "installation_id", KIND_RANK)
    )


def past_a_limit() -> Q:
    return Q(is_meter_passed=True) | Q(due_date__lt=fleet.local_today("vehicle__depot"))


def with_status(states: QuerySet[DueState], *statuses: str) -> QuerySet[DueState]:
    return states.filter(Q(urgency__in=[_URGENCY[DueStatus(status)] for status in statuses]))


def count_by_status(states: QuerySet[DueState]) -> dict[str, int]:
    return states.aggregate(**{status.value: Count("pk", filter=Q(urgency=rank)) for status, rank in _URGENCY.items()})


def due_states_on(actor: Actor, day: date) -> list[DueState]:
    """As the records up to that day had it, most urgent first. These are worked out afresh, and not stored."""

    def derived() -> Iterator[DueState]:
        for ids in batches(fleet.vehicles(actor).values_list("pk", flat=True)):
            yield from derive_due_states(ids, until=day)

    return sorted(derived(), key=lambda state: (_URGENCY[state.status_on(day)], state.plan_date or date.max))
