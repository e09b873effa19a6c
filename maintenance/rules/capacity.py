"""The time that a workshop has, and the time that work takes. In whole minutes, so that sums are exact."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Protocol

from catalog.choices import ServiceKind


class ShaftTask(Protocol):
    @property
    def shaft_id(self) -> int: ...

    @property
    def kind(self) -> str: ...


@dataclass(frozen=True)
class Calendar:
    weekdays: Sequence[int]
    """Minutes, from Monday. A day with none is not a working day."""
    closures: Collection[tuple[date, date]] = ()
    """First and last day."""

    def minutes_on(self, day: date) -> int:
        return 0 if any(first <= day <= last for first, last in self.closures) else self.weekdays[day.weekday()]

    def working_days(self, first: date, last: date) -> dict[date, int]:
        return {day: minutes for day in days_between(first, last) if (minutes := self.minutes_on(day))}


@dataclass(frozen=True)
class StandardTimes:
    per_shaft: Mapping[str, int]

    def of(self, tasks: Collection[ShaftTask]) -> int:
        """A major inspection's time includes the other work on its shaft."""
        overhauled = {task.shaft_id for task in tasks if task.kind == ServiceKind.MAJOR}
        counted = (task for task in tasks if task.kind == ServiceKind.MAJOR or task.shaft_id not in overhauled)
        return sum(self.per_shaft[task.kind] for task in counted)


def days_between(first: date, last: date) -> list[date]:
    return [first + timedelta(days=offset) for offset in range((last - first).days + 1)]


def to_minutes(hours: float) -> int:
    return round(60 * hours)


def to_hours(minutes: int) -> float:
    return round(minutes / 60, 2)
