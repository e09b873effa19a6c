"""Checks incoming meter values, and compares the readings of one day."""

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
    """Checks and rounds a value from a file or a feed. One that is missing or negative becomes `UNKNOWN`.

    >>> [machine_value("hours", value) for value in (80.25, 80.256, -5, None)]
    [80.25, 80.26, -1.0, -1.0]
    """
    return UNKNOWN if value is None or value < 0 else checked_value(field, value)


def machine_values(field: str, values: Iterable[float | None]) -> list[float]:
    """`machine_value` for a whole column. It skips the slow rounding where a value needs none, as most do.

    >>> machine_values("hours", [80.25, 80.256, -5, None])
    [80.25, 80.26, -1.0, -1.0]
    """
    return [
        value if value and 0 < value <= _LARGEST and round(value * 100) / 100 == value else machine_value(field, value)
        for value in values
    ]


def is_covered(meters: Meters, others: Iterable[Meters]) -> bool:
    """Whether one of the others already has every value that `meters` has.

    >>> is_covered((1200, UNKNOWN), [(1200, 80)]), is_covered((1200, 80), [(1200, UNKNOWN)])
    (True, False)
    """
    return any(meters[0] in (UNKNOWN, km) and meters[1] in (UNKNOWN, hours) for km, hours in others)


def highest(readings: Iterable[Meters]) -> Meters:
    """The highest odometer and the highest hours.

    >>> highest([(1200, 80), (1300, UNKNOWN)])
    (1300, 80)
    """
    distances, hours = zip(*readings, strict=True)
    return max(distances), max(hours)


def is_near(one: Meters, other: Meters, reach: Meters) -> bool:
    """Whether both can be true of one day, in which the meters move by `reach` at most."""
    return all(UNKNOWN in (a, b) or abs(a - b) <= most for a, b, most in zip(one, other, reach, strict=True))


def peaks(readings: Iterable[Meters], reach: Meters) -> list[Meters]:
    """Reduces a day's readings to their highest values. One out of `reach` stays apart, so a spike hides nothing.

    >>> peaks([(124_500, 80), (924_500, 81), (124_800, 82)], (2500, 24))
    [(124800, 82), (924500, 81)]
    """
    found: list[Meters] = []
    for meters in sorted(set(readings), key=lambda each: (UNKNOWN in each, each)):
        latest = range(max(len(found) - _PEAKS_SEARCHED, 0), len(found))
        for index in latest:
            if is_near(found[index], meters, reach):
                found[index] = highest([found[index], meters])
                break
        else:
            found.append(meters)
    return found


def disagree(one: Meters, other: Meters) -> bool:
    return not is_near(one, other, (0, 0))
