"""Which of a vehicle's tasks are done in one visit."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date

from catalog.choices import ServiceKind
from maintenance.rules.capacity import StandardTimes
from maintenance.rules.needs import Need


@dataclass(frozen=True)
class Visit:
    vehicle_id: int
    needs: tuple[Need, ...] = ()
    day: date | None = None
    order_id: int | None = None
    """Set where it is on a work order already."""
    is_pinned: bool = False
    other_minutes: int = 0
    """Work that is not made of tasks, such as a repair."""

    @property
    def limit(self) -> date:
        return min((need.limit for need in self.needs), default=date.max)

    @property
    def aim(self) -> date:
        return min((need.aim for need in self.needs), default=date.max)

    @property
    def earliest(self) -> date:
        """Before this day, some of its work would be done needlessly soon."""
        own = (need.earliest for need in self.needs if not self.covers(need))
        return min(max(own, default=date.min), self.aim)

    @property
    def has_limit(self) -> bool:
        return self.limit != date.max

    @property
    def is_overdue(self) -> bool:
        return any(need.is_overdue for need in self.needs)

    def covers(self, need: Need) -> bool:
        """Whether a major inspection in it settles that task too."""
        majors = (each.shaft_id for each in self.needs if each.kind == ServiceKind.MAJOR)
        return need.kind != ServiceKind.MAJOR and need.shaft_id in majors

    def minutes(self, times: StandardTimes) -> int:
        return self.other_minutes + times.of(self.needs)

    def plus(self, *needs: Need) -> "Visit":
        return replace(self, needs=(*self.needs, *needs))


def gather(
    vehicle_id: int,
    ordered: Iterable[Visit],
    needs: Iterable[Need],
    *,
    days: Sequence[date],
    times: StandardTimes,
    longest_day: int,
) -> list[Visit]:
    """Each need joins the first visit that suits it and that a day can still hold, or else starts one."""
    visits = list(ordered)
    for need in sorted(needs, key=lambda need: (need.aim, need.shaft_id, need.kind != ServiceKind.MAJOR)):
        for index, visit in enumerate(visits):
            if _suits(visit, need, days) and visit.plus(need).minutes(times) <= longest_day:
                visits[index] = visit.plus(need)
                break
        else:
            visits.append(Visit(vehicle_id, (need,)))
    return visits


def _suits(visit: Visit, need: Need, days: Sequence[date]) -> bool:
    if visit.other_minutes or not days:
        return False
    if need.aim < visit.aim:
        return visit.earliest <= _last_day_by(need.aim, days)
    return visit.covers(need) or need.aim == visit.aim or need.earliest <= _last_day_by(visit.aim, days)


def _last_day_by(aim: date, days: Sequence[date]) -> date:
    return days[max(bisect_right(days, aim) - 1, 0)]
