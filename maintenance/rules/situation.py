"""What the planner is given, and what it answers."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from maintenance.rules.capacity import Calendar, StandardTimes
from maintenance.rules.needs import Need
from maintenance.rules.visits import Visit


@dataclass(frozen=True)
class Situation:
    """All that the plan of one workshop is made from."""

    today: date
    days_ahead: int
    calendar: Calendar
    times: StandardTimes
    needs: Mapping[int, Sequence[Need]]
    """By vehicle, the tasks that are on no order, however far off."""
    ordered: Sequence[Visit] = ()
    """The orders that may be moved or, if pinned, added to."""
    taken: Mapping[date, int] = field(default_factory=dict)
    """The minutes of all other orders."""
    out_of_service: Collection[int] = ()


@dataclass(frozen=True)
class Misfit:
    """A visit with no room by its limit. It has a later day or none; an order that no day can hold keeps its own."""

    visit: Visit
    missing_minutes: int


@dataclass(frozen=True)
class Schedule:
    visits: list[Visit]
    """Those that have a day."""
    misfits: list[Misfit]
