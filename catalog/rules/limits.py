"""The limits that a measurement is judged by."""

from dataclasses import dataclass

from catalog.rules.ranges import Range

OWN_LIMITS = {
    "backlash_limit_mm": Range(0.01, 5, "mm"),
    "tube_run_out_limit_mm": Range(0.01, 5, "mm"),
    "bending_torque_limit_nm": Range(0.1, 500, "Nm"),
}
"""The limits for which a product may have a figure of its own."""


@dataclass(frozen=True)
class Limit:
    value: float
    source: str
