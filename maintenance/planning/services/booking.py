"""Stores the planner's proposal as work orders, and what did not fit as shortfalls."""

from dataclasses import dataclass, field
from datetime import date
from itertools import chain

from django.conf import settings
from django.utils.translation import gettext as _

from core import audit
from core.accounts.permissions import Actor
from core.models import AuditEntry
from core.units import text
from fleet.models import Installation, Vehicle
from maintenance.models import DueState, Task, WorkOrder
from maintenance.models.planning import Shortfall
from maintenance.planning.queries.backlog import Backlog, DueTask
from maintenance.planning.rules.capacity import to_hours
from maintenance.planning.rules.planner import Proposal, ShortfallFacts
from maintenance.planning.rules.visits import Visit


@dataclass
class Plan:
    """What a run of planning did."""

    raised: list[WorkOrder] = field(default_factory=list)
    extended: list[WorkOrder] = field(default_factory=list)
    moved: list[WorkOrder] = field(default_factory=list)
    shortfalls: list[Shortfall] = field(default_factory=list)
    on_closed_days: list[WorkOrder] = field(default_factory=list)
    """The orders on closed days that the planner may not move."""
    tasks: int = 0

    @property
    def missing_hours(self) -> float:
        return round(sum(each.missing_hours for each in self.shortfalls), 2)

    @property
    def summary(self) -> str:
        sentences = []
        if self.tasks:
            sentences.append(_("Work orders raised: %s.") % len(self.raised))
            if self.extended:
                sentences.append(_("Existing orders extended: %s.") % len(self.extended))
            sentences.append(_("Tasks: %s.") % self.tasks)
        elif not self.shortfalls:
            sentences.append(_("Nothing to raise: all that is due is on an open work order."))
        if self.moved:
            sentences.append(_("Moved: %s.") % len(self.moved))
        if self.shortfalls:
            lack = {"count": len(self.shortfalls), "hours": text.quantity(self.missing_hours, "h")}
            sentences.append(_("Visits that do not fit: %(count)s, with %(hours)s missing.") % lack)
        if self.on_closed_days:
            sentences.append(_("Left on a closed day, for you to move: %s.") % ", ".join(map(str, self.on_closed_days)))
        return " ".join(sentences)


def task_for(order: WorkOrder, state: DueState | DueTask, installation: Installation) -> Task:
    return Task(
        order=order,
        shaft=installation.shaft,
        kind=state.kind,
        position=installation.position,
        piece=installation.piece,
        clock_started_on=state.started_on,
        needed_on=None if state.need.is_far_off(order.planned_for, settings.SHAFTBOOK_LEAD_DAYS) else order.planned_for,
    )


class Booking:
    """Stores one workshop's proposal, and notes what it did in `result`. The caller locks the vehicles."""

    def __init__(self, actor: Actor, backlog: Backlog, result: Plan) -> None:
        self._actor, self._backlog, self._result = actor, backlog, result
        self._vehicles: dict[int, Vehicle] = {}
        self._orders: dict[tuple[int, str], WorkOrder] = {}

    def write(self, proposal: Proposal) -> None:
        visits = [*proposal.visits, *(shortfall.visit for shortfall in proposal.shortfalls)]
        self._vehicles = Vehicle.objects.select_related("depot").in_bulk({visit.vehicle_id for visit in visits})
        existing = [(self._backlog.orders[each.order_id], each) for each in proposal.visits if each.order_id]
        self._move([(order, visit.day) for order, visit in existing if visit.day and visit.day != order.planned_for])
        # A new visit on a day that the vehicle is in anyway goes on that day's order.
        by_day = {(order.vehicle_id, order.planned_for): order for order, _visit in existing if order.is_service}
        new = []
        for visit in sorted(proposal.visits, key=lambda visit: (visit.day, visit.vehicle_id)):
            if visit.day and not visit.order_id:
                vehicle = self._vehicles[visit.vehicle_id]
                blank = WorkOrder(vehicle=vehicle, depot=vehicle.depot, planned_for=visit.day)
                order = by_day.setdefault((visit.vehicle_id, visit.day), blank)
                new.append((order, visit))
        self._result.raised += WorkOrder.objects.bulk_create(order for order in by_day.values() if not order.pk)
        self._add_tasks([*existing, *new])
        self._result.on_closed_days += self._backlog.on_closed_days()
        Shortfall.objects.filter(vehicle__depot=self._backlog.workshop.depot).delete()
        self._result.shortfalls += Shortfall.objects.bulk_create(map(self._shortfall, proposal.shortfalls))

    def _move(self, moves: list[tuple[WorkOrder, date]]) -> None:
        audit.record_all(
            audit.entry(self._actor, "moved", order, planned_for={"from": order.planned_for, "to": day})
            for order, day in moves
        )
        for order, day in moves:
            order.planned_for, order.revision = day, order.revision + 1
        orders = [order for order, _day in moves]
        WorkOrder.objects.bulk_update(orders, ["planned_for", "revision"], batch_size=250)
        self._result.moved += orders

    def _add_tasks(self, visits: list[tuple[WorkOrder, Visit]]) -> None:
        wanted: list[tuple[WorkOrder, DueTask]] = []
        for order, visit in visits:
            for need in visit.needs:
                key = (need.shaft_id, need.kind)
                self._orders[key] = order
                if key not in self._backlog.ordered:
                    wanted.append((order, self._backlog.states[key]))
        installation_ids = {due.installation_id for _order, due in wanted}
        installations = Installation.objects.select_related("shaft").in_bulk(installation_ids)
        added: dict[WorkOrder, list[Task]] = {}
        for order, due in wanted:
            added.setdefault(order, []).append(task_for(order, due, installations[due.installation_id]))
        self._result.tasks += len(Task.objects.bulk_create(chain.from_iterable(added.values())))

        extended = [order for order in added if order.pk in self._backlog.orders]
        for order in extended:
            order.revision += 1
        WorkOrder.objects.bulk_update(extended, ["revision"], batch_size=250)
        self._result.extended += extended
        audit.record_all(self._audit_entry(order, tasks) for order, tasks in added.items())

    def _audit_entry(self, order: WorkOrder, tasks: list[Task]) -> AuditEntry:
        action = "extended" if order.pk in self._backlog.orders else "raised"
        vehicle = self._vehicles[order.vehicle_id]
        return audit.entry(self._actor, action, order, vehicle=vehicle, planned_for=order.planned_for, tasks=tasks)

    def _shortfall(self, shortfall: ShortfallFacts) -> Shortfall:
        visit = shortfall.visit
        orders = (self._orders.get((need.shaft_id, need.kind)) for need in visit.needs)
        order = self._backlog.orders[visit.order_id] if visit.order_id else next(orders, None)
        return Shortfall(
            vehicle=self._vehicles[visit.vehicle_id],
            order=order,
            planned_for=order.planned_for if order else None,
            kinds=sorted({need.kind for need in visit.needs}),
            limit=visit.limit if visit.has_limit else None,
            hours=to_hours(visit.minutes(self._backlog.workshop.times)),
            missing_hours=to_hours(shortfall.missing_minutes),
        )
