"""Finds the largest set of meter values that can all be true: they never fall, and never rise too fast."""

from collections.abc import Sequence, Set
from datetime import date
from itertools import repeat
from operator import sub
from typing import NamedTuple

_ROUNDING = 0.005  # Values have two decimals, and their differences a float's error.


class Point(NamedTuple):
    """A meter's value on a day."""

    day: date
    value: float


def interpolate(before: Point, after: Point, day: date) -> float:
    """The value on `day`, on a straight line between two points."""
    return before.value + (after.value - before.value) * ((day - before.day) / (after.day - before.day))


def is_possible(earlier: Point, later: Point, max_per_day: float) -> bool:
    """Whether a meter can get from the earlier point to the later one."""
    return _is_possible(later.value - earlier.value, (later.day - earlier.day).days, max_per_day)


def is_consistent(points: Sequence[Point], max_per_day: float) -> bool:
    return _are_consistent(*_columns(points), max_per_day)


def largest_consistent(points: Sequence[Point], max_per_day: float, certain: Set[Point] = frozenset()) -> list[Point]:
    """The longest chain through sorted `points` that never falls and never rises too fast.

    Among equally long chains the steadiest wins (the least sum of rise²/days), then the one that ends first. The chain
    passes through every `certain` point, and may rise to one at any speed.
    """
    days, values = _columns(points)
    if _are_consistent(days, values, max_per_day):
        return list(points)

    # For each point, the best chain that ends there: its score (weight, steadiness), and the point before it.
    scores: list[tuple[int, float]] = []
    links: list[int | None] = []
    heaviest, heaviest_so_far = 0, list[int]()
    for index, point in enumerate(points):
        is_certain = bool(certain) and point in certain
        best, link, before = (0, 0.0), None, index - 1
        # It stops where nothing earlier can win, which makes a mostly sound log linear in time.
        while before >= 0 and heaviest_so_far[before] >= best[0]:
            rise, span = values[index] - values[before], days[index] - days[before]
            if _is_possible(rise, span, max_per_day) or (is_certain and rise >= 0):
                weight, steadiness = scores[before]
                score = weight, steadiness - rise * rise / (span or 1)
                if score > best:
                    best, link = score, before
            before -= 1
        weight = best[0] + (len(points) if is_certain else 1)  # A certain point outweighs all the others together.
        if weight > heaviest:
            heaviest = weight
        scores.append((weight, best[1]))
        links.append(link)
        heaviest_so_far.append(heaviest)

    chain: list[Point] = []
    last: int | None = scores.index(max(scores))
    while last is not None:
        chain.append(points[last])
        last = links[last]
    return chain[::-1]


def _columns(points: Sequence[Point]) -> tuple[list[int], list[float]]:
    return [point.day.toordinal() for point in points], [point.value for point in points]


def _are_consistent(days: list[int], values: list[float], max_per_day: float) -> bool:
    return all(map(_is_possible, map(sub, values[1:], values), map(sub, days[1:], days), repeat(max_per_day)))


def _is_possible(rise: float, days: int, max_per_day: float) -> bool:
    # Two readings of one day can be most of a day apart.
    return -_ROUNDING < rise < max_per_day * (days or 1) + _ROUNDING
