"""The forces that a shaft under torque puts on the bearings next to it."""

import math
from dataclasses import dataclass

from sizing.engine.ranges import require, require_fields

COATED_SPLINE_FRICTION = 0.06  # Klein 7.3


@dataclass(frozen=True)
class Support:
    """The two bearings of the gearbox's or the axle's own shaft."""

    span_mm: float
    overhang_mm: float
    """From the nearer bearing to the joint's centre."""

    def __post_init__(self) -> None:
        require_fields(self)

    def reactions(self, force_n: float) -> tuple[float, float]:
        """The forces on the near and the far bearing, from a force across the joint."""
        far = force_n * self.overhang_mm / self.span_mm
        return force_n + far, far


@dataclass(frozen=True)
class Bending:
    """What a bent shaft does to its ends. The shear and the moments peak a quarter turn apart."""

    shear_n: float
    input_moment_nm: float
    output_moment_nm: float

    def on_input(self, support: Support) -> tuple[float, float]:
        return self._greatest(support, self.input_moment_nm)

    def on_output(self, support: Support) -> tuple[float, float]:
        return self._greatest(support, self.output_moment_nm)

    def _greatest(self, support: Support, moment_nm: float) -> tuple[float, float]:
        near, far = support.reactions(self.shear_n)
        couple = 1000 * moment_nm / support.span_mm
        return max(near, couple), max(far, couple)


def bending(
    torque_nm: float, input_angle_deg: float, output_angle_deg: float, length_mm: float, *, w_arrangement: bool
) -> Bending:
    """S = M · cos β₁ · |tan β₁ ∓ tan β₂| / L, minus for Z and plus for W; then M · tan β₁ and M · sin β₂ / cos β₁.

    M is in Nm, L in mm between the joints, and the angles reach 80°. This is Spicer's scheme for unequal angles.
    For equal ones it is Klein 7.1 and 7.2, and Elbe 5.1 and 5.2.

    >>> round(bending(1000, 10, 10, 1000, w_arrangement=True).shear_n)
    347
    """
    require(
        torque_nm=torque_nm, input_angle_deg=input_angle_deg, output_angle_deg=output_angle_deg, length_mm=length_mm
    )
    first, second = math.radians(input_angle_deg), math.radians(output_angle_deg)
    tangents = math.tan(first) + (math.tan(second) if w_arrangement else -math.tan(second))
    return Bending(
        shear_n=1000 * torque_nm * math.cos(first) * abs(tangents) / length_mm,
        input_moment_nm=torque_nm * math.tan(first),
        output_moment_nm=torque_nm * math.sin(second) / math.cos(first),
    )


def sliding_force(
    torque_nm: float, angle_deg: float, spline_mm: float, overlap_mm: float | None, friction: float
) -> float:
    """F = 2 · μ · M · (1 / (d · cos β) + tan β / C), in N, for β to 80° (Klein 7.3).

    d is the spline's effective diameter and C its overlap, in mm. Without C it is Spicer's F = 2 · μ · M / (d · cos β).

    >>> round(sliding_force(1000, 0, 50, 100, 0.06))
    2400
    """
    require(torque_nm=torque_nm, angle_deg=angle_deg, spline_mm=spline_mm, overlap_mm=overlap_mm, friction=friction)
    angle = math.radians(angle_deg)
    tilting = math.tan(angle) / overlap_mm if overlap_mm else 0
    return 2000 * friction * torque_nm * (1 / (spline_mm * math.cos(angle)) + tilting)


def elbe_sliding_force(
    torque_nm: float, angle_deg: float, spline_mm: float, overlap_mm: float, friction: float
) -> float:
    """F = 2 · μ · M · (1 / d + sin β / C), in N, with the pitch diameter d and the overlap C in mm (Elbe 5.3).

    >>> round(elbe_sliding_force(1000, 30, 50, 100, 0.08))
    4000
    """
    require(torque_nm=torque_nm, angle_deg=angle_deg, spline_mm=spline_mm, overlap_mm=overlap_mm, friction=friction)
    return 2000 * friction * torque_nm * (1 / spline_mm + math.sin(math.radians(angle_deg)) / overlap_mm)
