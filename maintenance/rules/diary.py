"""The minutes that are still free on each working day, while a plan is being made."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import date


class Diary:
    def __init__(self, free: Mapping[date, int]) -> None:
        self.free = dict(free)
        self.days = sorted(free)
        self.promised: Counter[date] = Counter()
        """Held by orders that have not had their turn yet. Others take these minutes only if they must."""

    def between(self, first: date, last: date) -> list[date]:
        return self.days[bisect_left(self.days, first) : bisect_right(self.days, last)]

    def first_with_room(self, days: Iterable[date], minutes: int) -> date | None:
        return next((day for day in days if self.free[day] >= minutes), None)

    def first_unpromised(self, days: Iterable[date], minutes: int) -> date | None:
        return next((day for day in days if self.free[day] - self.promised[day] >= minutes), None)

    def use_up_best_gap(self, last: date, minutes: int) -> int:
        """The minutes that the emptiest day up to `last` lacks. Each gap counts once, so that the answers add up."""
        best = max(self.between(date.min, last), key=self.free.__getitem__, default=None)
        if best is None:
            return minutes
        gap = min(max(self.free[best], 0), minutes)
        self.free[best] -= gap
        return minutes - gap
