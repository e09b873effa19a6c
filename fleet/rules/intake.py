"""What can be a meter's value at all, and when a reading says nothing new."""

from collections.abc import Iterable
from datetime import date

from django.utils.translation import gettext as _

from core.validation import refusal

Meters = tuple[float, float]
"""The odometer and the hours."""
UNKNOWN = -1.0
EARLIEST_READING = date(1971, 1, 1)
"""A clock that was never set shows 1970, and a short year that lies in the future is taken for one before that."""

_LARGEST = 1e12
_PEAKS_SEARCHED = 20  # so that a sender of pure noise costs linear time


def checked_value(field: str, value: float) -> float:
    if value < 0:
        raise refusal(field, _("A meter cannot show less than zero. Leave it empty if it is not known."))
    if not value <= _LARGEST:
        raise refusal(field, _("No meter shows such a number."))
    return round(float(value), 2)


def machine_value(field: str, value: float | None) -> float:
    """A negative value is a machine's way to say "unknown".

    >>> [machine_value("hours", value) for value in (80.25, 80.256, -5, None)]
    [80.25, 80.26, -1.0, -1.0]
    """
    return UNKNOWN if value is None or value < 0 else checked_value(field, value)


def machine_values(field: str, values: Iterable[float | None]) -> list[float]:
    """As `machine_value` for each. Rounding is slow, and most need none.

    >>> machine_values("hours", [80.25, 80.256, -5, None])
    [80.25, 80.26, -1.0, -1.0]
    """
    return [
        value if value and 0 < value <= _LARGEST and round(value * 100) / 100 == value else machine_value(field, value)
        for value in values
    ]


def is_covered(meters: Meters, others: Iterable[Meters]) -> bool:
    """
    >>> is_covered((1200, UNKNOWN), [(1200, 80)]), is_covered((1200, 80), [(1200, UNKNOWN)])
    (True, False)
    """
    return any(meters[0] in (UNKNOWN, km) and meters[1] in (UNKNOWN, hours) for km, hours in others)


def highest(readings: Iterable[Meters]) -> Meters:
    """
    >>> highest([(1200, 80), (1300, UNKNOWN)])
    (1300, 80)
    """
    distances, hours = zip(*readings, strict=True)
    return max(distances), max(hours)


def is_near(one: Meters, other: Meters, reach: Meters) -> bool:
    """Whether both can be true of one day, in which the meters move by `reach` at most."""
    return all(UNKNOWN in (a, b) or abs(a - b) <= most for a, b, most in zip(one, other, reach, strict=True))


def peaks(readings: Iterable[Meters], reach: Meters) -> list[Meters]:
    """A day's highest values. What lies out of reach of the others stays apart, so that a spike buries nothing.

    >>> peaks([(124_500, 80), (924_500, 81), (124_800, 82)], (2500, 24))
    [(124800, 82), (924500, 81)]
    """
    found: list[Meters] = []
    for meters in sorted(set(readings), key=lambda each: (UNKNOWN in each, each)):
        latest = range(max(len(found) - _PEAKS_SEARCHED, 0), len(found))
        if (index := next((each for each in latest if is_near(found[each], meters, reach)), None)) is None:
            found.append(meters)
        else:
            found[index] = highest([found[index], meters])
    return found


def disagree(one: Meters, other: Meters) -> bool:
    return not is_near(one, other, (0, 0))
