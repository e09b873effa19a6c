"""Which day each vehicle should come in."""

from collections.abc import Iterable, Sequence
from datetime import date, timedelta

from catalog.choices import ServiceKind

FIRST_VISIT = (ServiceKind.REGREASE, ServiceKind.MINOR)
_SATURDAY = 5


def is_working_day(day: date) -> bool:
    return day.weekday() < _SATURDAY


def working_days(today: date, days: int) -> list[date]:
    """Monday to Friday within the horizon; today if it holds none."""
    horizon = (today + timedelta(days=offset) for offset in range(days + 1))
    return list(filter(is_working_day, horizon)) or [today]


def visit_day(limits: Iterable[date], days: Sequence[date]) -> date:
    """The last working day that is still within every limit, or else the first one."""
    first_limit = min(limits)
    return max((day for day in days if day <= first_limit), default=days[0])


def spread(count: int, days: Sequence[date]) -> list[date]:
    """Days for `count` first visits: as even as can be, and no later than need be.

    >>> [day.day for day in spread(4, [date(2025, 9, 1), date(2025, 9, 2)])]
    [1, 1, 2, 2]
    """
    return [days[index * min(len(days), count) // count] for index in range(count)]
