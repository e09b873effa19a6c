"""Hours for the demo's workshops, a closed day, and some orders given to the technician."""

import math
from datetime import timedelta

from core.models import Checkpoint, Role, User
from fleet.models import Vehicle
from maintenance.models.planning import WEEKDAY_FIELDS
from maintenance.orders import queries
from maintenance.orders.services import orders
from maintenance.planning.queries import workshops
from maintenance.planning.services import planning
from maintenance.planning.services.workshops import change_workshop, close_days

_VEHICLES_PER_DAILY_HOUR = 20
_SHORTEST_DAY_HOURS = 6
_ASSIGNED = 6


def set_up_workshops(people: dict[str, User]) -> None:
    planner = people[Role.PLANNER]
    for workshop in workshops(planner):
        size = Vehicle.objects.filter(depot=workshop.depot).count()
        hours = max(math.ceil(size / _VEHICLES_PER_DAILY_HOUR), _SHORTEST_DAY_HOURS)
        change_workshop(planner, workshop.depot, **dict.fromkeys(WEEKDAY_FIELDS[:5], hours))
        friday = workshop.today + timedelta(days=18 - workshop.today.weekday())
        close_days(planner, workshop.depot, first_day=friday, reason="Stocktaking")
        # The daily plan starts tomorrow, which leaves the visitor something to raise.
        Checkpoint.reach(planning.daily_checkpoint(workshop), day=str(workshop.today))
    planning.plan(planner, days=10)
    for order in queries.open_orders_within(planner, 10).order_by("planned_for", "pk")[: 2 * _ASSIGNED : 2]:
        orders.change_order(planner, order, technician=people[Role.TECHNICIAN])
