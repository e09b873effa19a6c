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
    fault: str = ""
    """Why it cannot be used."""


def child(node: Node, name: str) -> Node:
    value = node.get(name)
    return value if isinstance(value, dict) else {}


def text(node: Node, *names: str) -> str:
    """The first of these that has a value."""
    values = (str(value).strip() for name in names if type(value := node.get(name)) in (str, int, float))
    return next(("".join(filter(str.isprintable, value[:_LONGEST_TEXT])) for value in values if value), "")


def meter(node: Node, *names: str, per_unit: float = 1, below: float = math.inf) -> float | None:
    """The first of these that holds a reading. Zero and less are how a feed says "unknown"."""
    for name in names:
        try:
            value = float(text(node, name))
        except ValueError:
            continue
        if 0 < value < below:
            return value / per_unit
    return None
