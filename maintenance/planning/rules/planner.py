"""What the planner is given, and what it answers.

Which day each vehicle should come in.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

from maintenance.planning.rules.capacity import Calendar, FreeMinutes, StandardTimes
from maintenance.planning.rules.needs import Need
from maintenance.planning.rules.visits import Visit, gather

_SATURDAY = 5


@dataclass(frozen=True)
class Workload:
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
class ShortfallFacts:
    """A visit with no room by its limit. It has a later day or none; an order that no day can hold keeps its own."""

    visit: Visit
    missing_minutes: int


@dataclass(frozen=True)
class Proposal:
    visits: list[Visit]
    """Those that have a day."""
    misfits: list[ShortfallFacts]


_OVERFLOW = timedelta(days=366)
"""How far past the days ahead an existing order may be put, rather than lose its place in the plan."""


def propose_visits(situation: Workload) -> Proposal:
    return _Planner(situation).run()


def is_working_day(day: date) -> bool:
    """In the usual week."""
    return day.weekday() < _SATURDAY


def spread(count: int, days: Sequence[date]) -> list[date]:
    """Days for `count` first visits: as even as can be, and no later than need be.

    >>> [day.day for day in spread(4, [date(2025, 9, 1), date(2025, 9, 2)])]
    [1, 1, 2, 2]
    """
    return [days[index * min(len(days), count) // count] for index in range(count)]


class _Planner:
    def __init__(self, situation: Workload) -> None:
        self.given, self.times = situation, situation.times
        end = situation.today + timedelta(days=situation.days_ahead)
        last = max([end, *(visit.day for visit in situation.ordered if visit.day)]) + _OVERFLOW
        capacity = situation.calendar.working_days(situation.today, last)
        self.diary = FreeMinutes({day: minutes - situation.taken.get(day, 0) for day, minutes in capacity.items()})
        self.first_day = min(capacity, default=situation.today)
        self.end = max(end, self.first_day)
        # A limit on the closed days that follow the end must be met before them.
        self.wanted_before = min((day for day in capacity if day > self.end), default=self.end + timedelta(days=1))
        self.longest_day = max(situation.calendar.weekdays)
        self.placed: dict[int, list[Visit]] = defaultdict(list)

    def run(self) -> Proposal:
        movable, too_long = self._book_what_stays()
        visits = sorted(self._gather(movable), key=self._priority)
        urgent = [visit for visit in visits if self._is_urgent(visit)]
        others = [visit for visit in visits if not self._is_urgent(visit)]

        outcomes = [self._place_at_once(visit) or replace(visit, day=None) for visit in urgent]
        # These wait for the others, so that one late visit does not make a second one late.
        late = [visit for visit in others if visit.has_limit and not self._place_in_time(visit)]
        outcomes += [self._place_soonest(visit) or replace(visit, day=None) for visit in late]
        outcomes += self._spread([visit for visit in others if not visit.has_limit])
        # What is past its limit before the first working day lacks no hours, as long as it gets a day.
        failed = [visit for visit in outcomes if not visit.day or self.first_day <= visit.limit < visit.day]

        self._bring_forward(may_move=not failed)
        misfits = [*too_long, *(ShortfallFacts(visit, self._missing(visit)) for visit in failed)]
        return Proposal([visit for visits in self.placed.values() for visit in visits], misfits)

    def _book_what_stays(self) -> tuple[dict[int, list[Visit]], list[ShortfallFacts]]:
        """Pinned orders, and those that no day can hold. Returns the others by vehicle, and the latter."""
        movable, too_long = defaultdict(list), []
        for visit in self.given.ordered:
            if visit.is_pinned:
                self._book(visit, visit.day)
            elif (excess := visit.minutes(self.times) - self.longest_day) > 0:
                too_long.append(ShortfallFacts(self._book(replace(visit, is_pinned=True), visit.day), excess))
            else:
                movable[visit.vehicle_id].append(visit)
        return movable, too_long

    def _gather(self, movable: Mapping[int, list[Visit]]) -> list[Visit]:
        visits = []
        for pk in sorted({*movable, *self.given.needs}):
            ordered, wanted = movable.get(pk, ()), filter(self._is_wanted, self.given.needs.get(pk, ()))
            visits += gather(pk, ordered, wanted, days=self.diary.days, times=self.times, longest_day=self.longest_day)
        for visit in visits:
            self._promise(visit, +1)
        return visits

    def _is_wanted(self, need: Need) -> bool:
        return need.aim < self.wanted_before or not need.has_limit

    def _is_urgent(self, visit: Visit) -> bool:
        return visit.vehicle_id in self.given.out_of_service or visit.is_overdue or visit.limit < self.first_day

    def _priority(self, visit: Visit) -> tuple[bool, bool, bool, date, int]:
        is_held = visit.vehicle_id in self.given.out_of_service
        return not is_held, not visit.other_minutes, not visit.is_overdue, visit.limit, visit.vehicle_id

    def _place_at_once(self, visit: Visit) -> Visit | None:
        self._promise(visit, -1)
        # A vehicle that is out of service has the first choice of days, but is not serviced needlessly soon.
        start = date.min if visit.is_overdue else min(visit.earliest, self._last_day(visit))
        days = self.diary.between(start, min(visit.limit, self._last_day(visit)))
        day = self.diary.first_with_room(days, visit.minutes(self.times))
        return self._book(visit, day) if day else self._place_soonest(visit)

    def _place_soonest(self, visit: Visit) -> Visit | None:
        day = self.diary.first_with_room(self.diary.between(date.min, self._last_day(visit)), visit.minutes(self.times))
        return self._book(visit, day) if day else None

    def _place_in_time(self, visit: Visit) -> Visit | None:
        """On the last day with room up to its aim, or else on the first after that which keeps the limit."""
        days = self.diary.between(date.min, min(visit.limit, self._last_day(visit)))
        by_aim = [day for day in reversed(days) if day <= visit.aim]
        timely = [day for day in by_aim if day >= visit.earliest]
        return self._place(visit, timely or by_aim[:1], [*by_aim, *days[len(by_aim) :]])

    def _spread(self, visits: Sequence[Visit]) -> list[Visit]:
        """Returns those for which there is no room."""
        unplaced, ahead = [], self.diary.between(date.min, self.end)
        new = [visit for visit in visits if not visit.order_id]
        for visit in visits:
            if visit.order_id and not self._place(visit, self.diary.days, []):
                unplaced.append(replace(visit, day=None))
        for visit, target in zip(new, spread(len(new), ahead or [self.end]), strict=True):
            days = [*self.diary.between(target, self.end), *reversed(self.diary.between(date.min, target))]
            if not self._place(visit, days, []):
                unplaced.append(replace(visit, day=None))
        return unplaced

    def _place(self, visit: Visit, good: Sequence[date], possible: Sequence[date]) -> Visit | None:
        """Changes as little as it can: a day that the vehicle has already comes before the order of the days."""
        self._promise(visit, -1)
        minutes, diary = visit.minutes(self.times), self.diary
        usual = [visit.day, *(other.day for other in self.placed[visit.vehicle_id] if other.is_pinned)]
        day = (
            diary.first_with_room((day for day in usual if day and day in good), minutes)
            or diary.first_unpromised(good, minutes)
            or diary.first_with_room((day for day in usual if day and day in possible), minutes)
            or diary.first_unpromised(possible, minutes)
            or diary.first_with_room([*good, *possible], minutes)
        )
        return self._book(visit, day) if day else None

    def _bring_forward(self, *, may_move: bool) -> None:
        """Last, so that work which could wait never takes the room of work which cannot."""
        for vehicle_id, visits in self.placed.items():
            later = (need for need in self.given.needs.get(vehicle_id, ()) if not self._is_wanted(need))
            for need in sorted(later, key=lambda need: need.aim):
                for index, visit in enumerate(visits):
                    if extended := self._extended(visit, need, may_move=may_move and not visit.is_pinned):
                        visits[index] = extended
                        break

    def _extended(self, visit: Visit, need: Need, *, may_move: bool) -> Visit | None:
        """With the need, on its own day or, if that is too full, on an earlier one that is not too soon."""
        day, longer = visit.day, visit.plus(need)
        if visit.other_minutes or day not in self.diary.free or not need.earliest <= day <= need.aim:
            return None
        days = [day, *reversed(self.diary.between(longer.earliest, day))] if may_move else [day]
        self.diary.free[day] += visit.minutes(self.times)
        found = self.diary.first_with_room(days, longer.minutes(self.times))
        self.diary.free[found or day] -= (longer if found else visit).minutes(self.times)
        return replace(longer, day=found) if found else None

    def _missing(self, visit: Visit) -> int:
        last = self.end if visit.limit < self.first_day else min(visit.limit, self.end)
        return self.diary.use_up_best_gap(last, visit.minutes(self.times))

    def _last_day(self, visit: Visit) -> date:
        return date.max if visit.order_id else self.end

    def _promise(self, visit: Visit, sign: int) -> None:
        if visit.day:
            self.diary.promised[visit.day] += sign * visit.minutes(self.times)

    def _book(self, visit: Visit, day: date | None) -> Visit:
        booked = replace(visit, day=day)
        if day in self.diary.free:
            self.diary.free[day] -= visit.minutes(self.times)
        self.placed[visit.vehicle_id].append(booked)
        return booked
