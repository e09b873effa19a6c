"""The largest set of meter values that can all be true."""

from collections.abc import Sequence, Set
from datetime import date
from itertools import pairwise
from typing import NamedTuple


class Point(NamedTuple):
    day: date
    value: float


def is_possible(earlier: Point, later: Point, max_per_day: float) -> bool:
    return 0 <= round(later.value - earlier.value, 2) <= max_per_day * _days(earlier, later)


def largest_consistent(points: Sequence[Point], max_per_day: float, certain: Set[Point] = frozenset()) -> list[Point]:
    """The longest chain through sorted `points` that never falls and never rises too fast.

    Among equally long chains the steadiest wins (the least sum of rise²/days), then the one that
    ends first. The chain passes through every `certain` point, and may rise to one at any speed.
    """
    if all(is_possible(earlier, later, max_per_day) for earlier, later in pairwise(points)):
        return list(points)

    scores: list[tuple[int, float]] = []  # (weight, -roughness) of the best chain that ends at each point
    links: list[int | None] = []
    heaviest_so_far: list[int] = []
    for index, point in enumerate(points):
        is_certain = point in certain
        best, link = (0, 0.0), None
        for before in reversed(range(index)):
            if heaviest_so_far[before] < best[0]:
                break  # Nothing earlier can win, which makes a mostly sound log linear in time.
            earlier = points[before]
            if is_possible(earlier, point, max_per_day) or (is_certain and earlier.value <= point.value):
                weight, steadiness = scores[before]
                score = (weight, steadiness - (point.value - earlier.value) ** 2 / _days(earlier, point))
                if score > best:
                    best, link = score, before
        weight = best[0] + (len(points) if is_certain else 1)
        scores.append((weight, best[1]))
        links.append(link)
        heaviest_so_far.append(max(weight, heaviest_so_far[-1] if index else 0))

    chain: list[Point] = []
    last: int | None = max(range(len(points)), key=scores.__getitem__)
    while last is not None:
        chain.append(points[last])
        last = links[last]
    return chain[::-1]


def _days(earlier: Point, later: Point) -> int:
    """Two readings of one day can be most of a day apart."""
    return max((later.day - earlier.day).days, 1)
