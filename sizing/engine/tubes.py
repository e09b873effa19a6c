"""The speed at which a steel tube starts to whirl."""

import math
from dataclasses import dataclass

from catalog.rules.figures import check_wall
from sizing.engine.ranges import require


@dataclass(frozen=True)
class Rule:
    constant: float
    share: float
    """Of the critical speed, that a shaft may run at."""
    source: str


KLEIN = Rule(1.22e8, 0.6, "Klein 8.4")
KLEIN_UTMOST = Rule(1.22e8, 0.7, "Klein 8.4")
ELBE = Rule(1.21e8, 0.65, "Elbe 6.8")
KEMPF = Rule(1.22e8, 0.7, "Kempf, equations 15 and 16")
WARNING_BAND = KLEIN_UTMOST.share / KLEIN.share


def critical_speed(tube_mm: float, tube_wall_mm: float, length_mm: float, rule: Rule = KLEIN) -> float:
    """n_crit = 1.22e8 · √(D² + d²) / L², in rpm (Klein 8.4).

    D (5 to 1,000), the bore d and L (20 to 20,000, between the joints) are in mm. A solid rod has d = 0.

    >>> round(critical_speed(100, 3, 1600))
    6541
    """
    require(length_mm=length_mm)
    return rule.constant * _section(tube_mm, tube_wall_mm) / length_mm**2


def permitted_speed(tube_mm: float, tube_wall_mm: float, length_mm: float, rule: Rule = KLEIN) -> float:
    return rule.share * critical_speed(tube_mm, tube_wall_mm, length_mm, rule)


def longest_tube(tube_mm: float, tube_wall_mm: float, rpm: float, rule: Rule = KLEIN) -> float:
    """L = √(0.6 · 1.22e8 · √(D² + d²) / n), in mm between the joints, for n from 1 to 30,000 rpm (Klein 8.4).

    >>> round(longest_tube(100, 3, 3000))
    1830
    """
    require(rpm=rpm)
    return math.sqrt(rule.share * rule.constant * _section(tube_mm, tube_wall_mm) / rpm)


def _section(tube_mm: float, tube_wall_mm: float) -> float:
    require(tube_mm=tube_mm, tube_wall_mm=tube_wall_mm)
    check_wall("tube_wall_mm", tube_mm, tube_wall_mm)
    return math.hypot(tube_mm, tube_mm - 2 * tube_wall_mm)
