import math
from collections.abc import Mapping
from typing import Any, NamedTuple

Node = Mapping[str, Any]
"""An object or an element, with its names in lower case."""

_LONGEST_TEXT = 100


class Message(NamedTuple):
    """What one vehicle's meters showed at one time."""

    system: str
    identifier: str
    """What tells this sender from the others of its system."""
    vin: str = ""
    device: str = ""
    name: str = ""
    time: str = ""
    odometer_km: float | None = None
    hours: float | None = None
    gps_km: float | None = None
    """Summed from the tracker's fixes, in a message that has no odometer."""
    fault: str = ""
    """Why it cannot be used."""


def is_unset(time: str) -> bool:
    """Whether the time is from a clock that was never set. Those start in 1970, in 1980 (GPS) or in 2000.

    >>> is_unset("1970-01-01T00:04:10Z"), is_unset("2025-10-01T12:00:00Z"), is_unset("soon")
    (True, False, False)
    """
    return time[:4].isdecimal() and int(time[:4]) <= 2000


def child(node: Node, name: str) -> Node:
    value = node.get(name)
    return value if isinstance(value, dict) else {}


def text(node: Node, *names: str) -> str:
    """The text under the first of these names that has any."""
    for name in names:
        value = node.get(name)
        if type(value) in (str, int, float) and str(value).strip():
            return "".join(filter(str.isprintable, str(value).strip()[:_LONGEST_TEXT]))
    return ""


def meter(node: Node, *names: str, per_unit: float = 1, below: float = math.inf) -> float | None:
    """The value under the first of these names that has one. Zero and less are how a feed says "unknown"."""
    for name in names:
        try:
            value = float(text(node, name))
        except ValueError:
            continue
        if 0 < value < below:
            return value / per_unit
    return None
