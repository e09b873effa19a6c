"""The limits that a measurement is judged by."""

from collections.abc import Sequence
from dataclasses import dataclass

from catalog.rules.ranges import SPEED, Range

OWN_LIMITS = {
    "backlash_limit_mm": Range(0.01, 5, "mm"),
    "tube_run_out_limit_mm": Range(0.01, 5, "mm"),
    "bending_torque_limit_nm": Range(0.1, 500, "Nm"),
}
"""Those that a product may have its own figure for."""


@dataclass(frozen=True)
class Limit:
    value: float
    source: str


def run_out_at(steps: Sequence[tuple[float, float]], rpm: float) -> float:
    """`steps` are speeds in rising order, each with the run-out allowed up to it. The last also holds above.

    >>> run_out_at([(500, 0.1), (1500, 0.07)], 500), run_out_at([(500, 0.1), (1500, 0.07)], 9000)
    (0.1, 0.07)
    """
    SPEED.check("rpm", rpm)
    return next((limit for up_to, limit in steps if rpm <= up_to), steps[-1][1])
