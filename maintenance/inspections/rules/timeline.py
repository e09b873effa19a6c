"""The order of one day's events in a shaft's life, where the records have a date but no time."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime


@dataclass(frozen=True)
class Whereabouts:
    """A part of a day that a shaft spent on one vehicle, or on none."""

    vehicle_id: int | None
    entered_at: datetime | None = None
    """When the fitting or removal that began it was entered, if that is known."""


@dataclass(frozen=True)
class DayEntry:
    vehicle_id: int | None
    """None for work that is done off the vehicle."""
    entered_at: datetime
    follows_a_fitting: bool = False


def parts_of_the_day(parts: Sequence[Whereabouts], entries: Sequence[DayEntry]) -> list[int]:
    """For each entry, oldest first, the index of the part in which it was made.

    It is a part in which the shaft was where the entry says. Where that leaves a choice, the order of entry decides.
    """
    found: list[int] = []
    for entry in reversed(entries):
        possible = [index for index, part in enumerate(parts) if part.vehicle_id == entry.vehicle_id]
        possible = possible or list(range(len(parts)))
        if entry.follows_a_fitting:
            possible = [index for index in possible if index] or possible
        begun = [index for index in possible if (parts[index].entered_at or entry.entered_at) <= entry.entered_at]
        before_the_next = [index for index in begun if not found or index <= found[-1]]
        found.append(max(before_the_next, default=possible[0]))
    return found[::-1]
