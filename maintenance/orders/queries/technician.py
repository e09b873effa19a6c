"""What a technician should do next."""

from collections import defaultdict
from dataclasses import dataclass

from django.db.models import Case, Exists, OuterRef, Q, QuerySet, When

from catalog.choices import FIRST_VISIT
from core.accounts.permissions import Actor
from core.models import Role, User
from fleet.models import Shaft
from maintenance.choices import ChecklistKind, DueStatus, OrderStatus, TaskState
from maintenance.inspections.queries.checklists import checklist_url
from maintenance.models import WorkOrder
from maintenance.orders.queries import open_orders_within, orders, technicians
from maintenance.schedule.queries.due import due_states


@dataclass(frozen=True)
class WaitingChecklist:
    """One checklist that is waiting to be done."""

    shaft: Shaft
    place: str
    kinds: list[str]

    @property
    def work(self) -> str:
        return ChecklistKind.in_words(self.kinds)

    @property
    def url(self) -> str:
        return checklist_url(self.shaft, self.kinds)


def jobs_today(user: User) -> QuerySet[WorkOrder]:
    """Started orders, then those whose day has come. A technician gets their own first, and none of a colleague's."""
    waiting = Q(pk__in=open_orders_within(user, 0).values("pk")) | Q(status=OrderStatus.IN_PROGRESS)
    jobs = orders(user).filter(waiting)
    if user.role == Role.TECHNICIAN:
        # An order whose technician has left, or cannot see it any more, is everyone's again.
        can_see_it = Q(depots=None) | Q(depots=OuterRef("vehicle__depot"))
        colleague = technicians(user).filter(can_see_it, pk=OuterRef("technician")).exclude(pk=user.pk)
        jobs = jobs.filter(~Exists(colleague))
    return jobs.order_by(Case(When(technician=user, then=0), default=1), "status", "planned_for", "pk")


def checklists_of_order(order: WorkOrder) -> list[WaitingChecklist]:
    kinds = defaultdict(list)
    for task in order.tasks.all():
        if task.state == TaskState.OPEN:
            kinds[task.shaft, task.place].append(task.kind)
    return [WaitingChecklist(shaft, place, own) for (shaft, place), own in kinds.items()]


def checklists_wanted(actor: Actor, **subject: object) -> list[WaitingChecklist]:
    """The checklists of a `vehicle` or a `shaft` for tasks that are ordered, due, overdue or of a first visit."""
    kinds = defaultdict(list)
    for state in due_states(actor).filter(**subject):
        is_first = state.started_on is None and state.kind in FIRST_VISIT
        if is_first or getattr(state, "order_id", None) or state.status in (DueStatus.OVERDUE, DueStatus.DUE):
            kinds[state.shaft, state.installation.place].append(state.kind)
    return [WaitingChecklist(shaft, place, own) for (shaft, place), own in kinds.items()]
