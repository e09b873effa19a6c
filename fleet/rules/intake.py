"""What can be a meter's value at all, and when a reading says nothing new."""

from collections.abc import Iterable

from django.utils.translation import gettext as _

from core.validation import refusal

Meters = tuple[float, float]
"""The odometer and the hours."""
UNKNOWN = -1.0

_LARGEST = 1e12


def checked_value(field: str, value: float) -> float:
    if value < 0:
        raise refusal(field, _("A meter cannot show less than zero. Leave it empty if it is not known."))
    if not value <= _LARGEST:
        raise refusal(field, _("No meter shows such a number."))
    return round(float(value), 2)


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
