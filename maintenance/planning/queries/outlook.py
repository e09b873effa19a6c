"""Twelve months of a workshop's visits and hours."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date, timedelta

from django.conf import settings

from maintenance.models.planning import Workshop
from maintenance.planning.queries import calendar_of
from maintenance.planning.queries.backlog import Backlog
from maintenance.planning.rules.capacity import to_hours
from maintenance.planning.rules.planner import FIRST_VISIT
from maintenance.planning.rules.visits import future_visits
from maintenance.schedule.rules.history import add_months

MONTHS = 12


@dataclass(frozen=True)
class Month:
    first_day: date
    visits: int
    hours: float
    ordered_hours: float
    capacity_hours: float

    @property
    def missing_hours(self) -> float:
        return round(max(self.hours - self.capacity_hours, 0), 2)


@dataclass(frozen=True)
class Outlook:
    months: list[Month]
    """The first counts from today."""
    undated_tasks: int
    """These are left out, as nothing says when they fall due."""


def outlook(workshop: Workshop) -> Outlook:
    backlog, calendar, times = Backlog(workshop), calendar_of(workshop), workshop.times
    today, starts = backlog.today, [add_months(backlog.today.replace(day=1), count) for count in range(MONTHS + 1)]
    last = starts.pop() - timedelta(days=1)
    visits, ordered_minutes, further_minutes, capacity = (Counter[date]() for _each in range(4))
    for day, minutes in calendar.working_days(today, last).items():
        capacity[day.replace(day=1)] += minutes

    ordered, needs = defaultdict(list), backlog.unordered()
    for order in filter(lambda order: order.is_open, backlog.orders.values()):
        month = max(order.planned_for, today).replace(day=1)
        visits[month] += 1
        ordered_minutes[month] += workshop.minutes_for(order)
        ordered[order.vehicle_id].append(backlog.visit_of(order))
    share = settings.SHAFTBOOK_BRING_FORWARD
    for pk in {*ordered, *needs}:
        for visit in future_visits(pk, needs[pk], ordered[pk], today=today, last=last, bring_forward=share):
            month = (visit.day or today).replace(day=1)
            visits[month] += 1
            further_minutes[month] += visit.minutes(times)

    sums = (ordered_minutes + further_minutes, ordered_minutes, capacity)
    months = [Month(start, visits[start], *(to_hours(each[start]) for each in sums)) for start in starts]
    undated = (state for state in backlog.states.values() if not state.plan_date)
    return Outlook(months, sum(bool(state.started_on) or state.kind not in FIRST_VISIT for state in undated))
