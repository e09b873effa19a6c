"""The tightening torque of a shaft's flange bolts."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Flange:
    code: str
    name: str
    family: str
    thread: str
    friction_torque_nm: float | None = None
    """What its bolts carry by friction, where Spicer rates that pattern."""

    @property
    def is_cross_toothed(self) -> bool:
        return self.family == "xs"


@dataclass(frozen=True)
class BoltTorque:
    maker: str
    families: list[str]
    thread: str
    torque_nm: float
    tolerance_percent: float
    source: str


def bolt_torque(table: Iterable[BoltTorque], maker: str, flange: Flange) -> BoltTorque | None:
    """The maker's torque for this flange. None where they give no figure: another maker's is no substitute."""
    matches = (row for row in table if (row.maker, row.thread) == (maker, flange.thread))
    return next((row for row in matches if flange.family in row.families), None)
