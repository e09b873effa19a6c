"""How unevenly a chain of universal joints turns, computed exactly.

Across a joint, a pin direction p becomes axis_out × p; along a shaft it turns by the phase. Both are linear, so a
whole chain is one 2×2 matrix. With its singular values s₁ ≥ s₂, the output's speed swings between s₂/s₁ and s₁/s₂
times the input's, just as behind one joint whose angle has the cosine s₂/s₁.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

from sizing.engine.ranges import require
from sizing.engine.vectors import Vector, add, cross, dot, scaled, unit


def axis(slope_deg: float, yaw_deg: float = 0) -> Vector:
    """The direction (1, tan yaw, −tan slope), of unit length. A positive slope falls; a positive yaw goes left."""
    require(slope_deg=slope_deg, yaw_deg=yaw_deg)
    return unit((1, math.tan(math.radians(yaw_deg)), -math.tan(math.radians(slope_deg))))


def heading(along: Vector) -> complex:
    """A direction as one number, in degrees: its slope, and as the imaginary part its yaw.

    >>> heading(axis(45))
    (45+0j)
    """
    return complex(math.degrees(math.atan2(-along[2], along[0])), math.degrees(math.atan2(along[1], along[0])))


def shimmed(along: Vector, shim_deg: float) -> Vector:
    was = heading(along)
    return axis(was.real + shim_deg, was.imag)


def bends(axes: Sequence[Vector]) -> list[complex]:
    """Each joint's angle and its direction. For small angles, β_E² ≈ |Σ (−1)^i · bend_i² · e^(−2j·phase so far)|."""
    return [after - before for before, after in pairwise(map(heading, axes))]


def speed_ratio(angle_deg: float, turn_deg: float) -> float:
    """ω₂/ω₁ = cos β / (1 − sin²β · sin²α), behind one joint or a chain with that equivalent angle (Elbe 2.2).

    >>> [round(speed_ratio(30, turn), 3) for turn in (0, 90)]
    [0.866, 1.155]
    """
    bend, turn = math.radians(angle_deg), math.radians(turn_deg)
    return math.cos(bend) / (1 - (math.sin(bend) * math.sin(turn)) ** 2)


def equivalent_angle(axes: Sequence[Vector], phases_deg: Sequence[float]) -> float:
    """cos β_E = s₂/s₁, in degrees, for any number of joints and any phasing.

    `axes` are unit vectors: the input, each shaft, the output. `phases_deg` has one angle for each shaft.
    In one plane this tends to √(±β₁² ± β₂² …) of Klein 6.5 and Elbe 3.3.

    >>> z = [axis(0), axis(20), axis(0)]
    >>> round(equivalent_angle(z, [0]), 3), round(equivalent_angle(z, [90]), 1)
    (0.0, 28.0)
    """
    p, q = _pins_at_output(axes, phases_deg)
    pp, qq, pq = dot(p, p), dot(q, q), dot(p, q)
    spread = math.hypot(pp - qq, 2 * pq)  # s₁² − s₂²
    return math.degrees(math.atan2(math.sqrt(spread), math.sqrt(max(pp + qq - spread, 0) / 2)))


def best_phase(axes: Sequence[Vector], phases_deg: Sequence[float], shaft: int = 0) -> float:
    """The phase of one shaft (from 0) that gives the least equivalent angle, between −90° and 90° (Klein 6.3).

    s₁·s₂ does not depend on the phase φ, and s₁² + s₂² = c + a·cos 2φ + b·sin 2φ, so three samples fix the minimum.

    >>> round(best_phase([axis(15, 7), axis(0), axis(-11.5, 12)], [0]), 1)
    -70.9
    """

    def squares(phase_deg: float) -> float:
        p, q = _pins_at_output(axes, [*phases_deg[:shaft], phase_deg, *phases_deg[shaft + 1 :]])
        return dot(p, p) + dot(q, q)

    in_line, crossed = squares(0), squares(90)
    a, b = (in_line - crossed) / 2, squares(45) - (in_line + crossed) / 2
    if math.hypot(a, b) < 1e-14:  # One side turns evenly, so the phase makes no difference.
        return 0.0
    return math.degrees(math.atan2(-b, -a)) / 2


def fluctuation(angle_deg: float) -> float:
    """U = (ω_max − ω_min) / ω = tan β · sin β, for β from 0 to 80° (Klein 5, Elbe 3.1).

    >>> round(fluctuation(3), 4)
    0.0027
    """
    require(angle_deg=angle_deg)
    return math.tan(math.radians(angle_deg)) * math.sin(math.radians(angle_deg))


def speed_range(rpm: float, angle_deg: float) -> tuple[float, float]:
    """n · cos β to n / cos β, in rpm, for β from 0 to 80° (Elbe 2.2).

    >>> [round(each) for each in speed_range(1000, 30)]
    [866, 1155]
    """
    require(rpm=rpm, angle_deg=angle_deg)
    cosine = math.cos(math.radians(angle_deg))
    return rpm * cosine, rpm / cosine


def greatest_lead(angle_deg: float) -> float:
    """Δα = arctan((1 − cos β) / (2 · √cos β)), in degrees, for β from 0 to 80° (Klein 5).

    >>> round(greatest_lead(20), 3)
    1.782
    """
    require(angle_deg=angle_deg)
    cosine = math.cos(math.radians(angle_deg))
    return math.degrees(math.atan((1 - cosine) / (2 * math.sqrt(cosine))))


def peak_acceleration(rpm: float, angle_deg: float) -> float:
    """The most of ε = ω² · sin²β · cos β · sin 2α / (1 − sin²β · sin²α)² over a turn, in rad/s², for β to 80°.

    Klein 8.6, with the denominator squared, as ε is the derivative of the speed ratio.

    >>> round(peak_acceleration(3000, 5))
    753
    """
    require(rpm=rpm, angle_deg=angle_deg)
    k = math.sin(math.radians(angle_deg)) ** 2
    # Setting the derivative to zero gives k·c² − (2 − k)·c − 2k = 0 for c = cos 2α.
    c = -4 * k / (2 - k + math.sqrt((2 - k) ** 2 + 8 * k**2))
    return angular_speed(rpm) ** 2 * k * math.sqrt(1 - k) * math.sqrt(1 - c**2) / (1 - k * (1 - c) / 2) ** 2


def angular_speed(rpm: float) -> float:
    return rpm * math.pi / 30


def _pins_at_output(axes: Sequence[Vector], phases_deg: Sequence[float]) -> tuple[Vector, Vector]:
    """Where two pins of the input, at right angles to each other, end up: the columns of the matrix."""
    p = unit(cross(axes[0], (0, 0, 1) if abs(axes[0][2]) < 0.9 else (0, 1, 0)))
    q = cross(axes[0], p)
    for along, phase_deg in zip(axes[1:], [*phases_deg, 0], strict=True):
        p, q = cross(along, p), cross(along, q)
        if phase_deg:
            cosine, sine = math.cos(math.radians(phase_deg)), math.sin(math.radians(phase_deg))
            p = add(scaled(p, cosine), scaled(cross(along, p), sine))
            q = add(scaled(q, cosine), scaled(cross(along, q), sine))
    return p, q
