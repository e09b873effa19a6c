"""Double joints in driven steering axles (Klein 9 and 10, Elbe 7). l₁ is the distance between the two crosses."""

import math
from dataclasses import dataclass

from catalog.rules.ranges import InputError
from catalog.rules.wording import later as _
from sizing.engine.bearings import Support
from sizing.engine.powertrain import GRAVITY
from sizing.engine.ranges import require, require_fields

_STEEL_MODULUS = 210_000  # N/mm²


@dataclass(frozen=True)
class Movement:
    centre_offset_mm: float
    travel_mm: float
    pulsation_mm: float
    """The further travel twice a turn, of a joint whose crosses have offset axes."""
    yoke_shift_input_mm: float
    yoke_shift_output_mm: float


@dataclass(frozen=True)
class SteeredAxle:
    engine_torque_nm: float
    first_gear_ratio: float
    transfer_low_ratio: float
    front_torque_share: float
    differential_ratio: float
    hub_ratio: float
    axle_load_kg: float
    tyre_radius_m: float
    tyre_friction: float
    gearbox_efficiency: float
    transfer_efficiency: float
    axle_efficiency: float
    hub_efficiency: float

    def __post_init__(self) -> None:
        require_fields(self)
        if not self.front_torque_share:
            raise InputError("front_torque_share", _("A driven axle has a share above 0, and up to 1."))

    @property
    def engine_side_nm(self) -> float:
        """M · i_G · i_V · η_G · η_V · share · i_D · η_D (Klein 10), which is not halved between the wheels."""
        ratios = self.first_gear_ratio * self.transfer_low_ratio * self.differential_ratio
        efficiency = self.gearbox_efficiency * self.transfer_efficiency * self.axle_efficiency
        return self.engine_torque_nm * ratios * efficiency * self.front_torque_share

    @property
    def wheel_side_nm(self) -> float:
        """G · R · μ · η_R / i_R (Klein 10)."""
        grip_n = GRAVITY * self.axle_load_kg * self.tyre_friction
        return grip_n * self.tyre_radius_m * self.hub_efficiency / self.hub_ratio

    @property
    def torque_nm(self) -> float:
        """The lower side, which the joint must carry (Klein 10, Elbe 7.3)."""
        return min(self.engine_side_nm, self.wheel_side_nm)


def movement(
    joint_distance_mm: float, steering_angle_deg: float, equal_speed_angle_deg: float = 32, cross_offset_mm: float = 0
) -> Movement:
    """y = l₁/2 · (1 / cos(β₀/2) − 1), and x = l · (cos(β/2 − β₂) / cos(β/2) − 1) with sin β₂ = (½ + y/l) · sin β.

    In mm, for angles to 60°. l is l₁, and a quarter turn later l₁ less twice the crosses' offset (Klein 9.1 to 9.3).

    >>> found = movement(76, 42, cross_offset_mm=8)
    >>> round(found.centre_offset_mm, 3), round(found.pulsation_mm, 3)
    (1.531, 1.135)
    """
    require(
        joint_distance_mm=joint_distance_mm,
        steering_angle_deg=steering_angle_deg,
        equal_speed_angle_deg=equal_speed_angle_deg,
        cross_offset_mm=cross_offset_mm,
    )
    if cross_offset_mm > joint_distance_mm / 4:
        message = _("Expected 0 to %(most)s mm, a quarter of the crosses' distance.", most=joint_distance_mm / 4)
        raise InputError("cross_offset_mm", message)
    angle = math.radians(steering_angle_deg)
    offset = joint_distance_mm / 2 * (1 / math.cos(math.radians(equal_speed_angle_deg) / 2) - 1)

    def bent(distance_mm: float) -> tuple[float, float]:
        input_angle = math.asin((0.5 + offset / distance_mm) * math.sin(angle))
        return distance_mm * (math.cos(angle / 2 - input_angle) / math.cos(angle / 2) - 1), input_angle

    travel, _angle = bent(joint_distance_mm)
    shorter_travel, input_angle = bent(joint_distance_mm - 2 * cross_offset_mm)
    pulsation = travel - shorter_travel
    return Movement(
        centre_offset_mm=offset,
        travel_mm=travel,
        pulsation_mm=pulsation,
        yoke_shift_input_mm=(cross_offset_mm + pulsation) * math.sin(input_angle),
        yoke_shift_output_mm=cross_offset_mm * math.sin(angle - input_angle),
    )


def side_force(torque_nm: float, steering_angle_deg: float, joint_distance_mm: float) -> float:
    """S = 2 · M · sin(β/2) / l₁, in N, across each half shaft at its cross, for β to 60° (Klein 10.1).

    >>> round(side_force(1000, 60, 100))
    10000
    """
    require(torque_nm=torque_nm, steering_angle_deg=steering_angle_deg, joint_distance_mm=joint_distance_mm)
    return 2000 * torque_nm * math.sin(math.radians(steering_angle_deg) / 2) / joint_distance_mm


def flexure(force_n: float, support: Support, shaft_diameter_mm: float) -> tuple[float, float]:
    """f = S · a · b² / (9 · √3 · E · J) in mm, and the tilt at the near bearing, arctan(3 · √3 · f / b), in degrees.

    a is the overhang and b the span of a solid steel shaft. Klein 10.1 prints the tilt's factor upside down,
    as 0.1925; a beam with a moment at one end tilts there by S · a · b / (3 · E · J).

    >>> [round(each, 2) for each in flexure(10_000, Support(span_mm=600, overhang_mm=60), 40)]
    [0.53, 0.26]
    """
    require(shaft_diameter_mm=shaft_diameter_mm)
    stiffness = _STEEL_MODULUS * math.pi * shaft_diameter_mm**4 / 64
    sag_mm = force_n * support.overhang_mm * support.span_mm**2 / (9 * math.sqrt(3) * stiffness)
    return sag_mm, math.degrees(math.atan(3 * math.sqrt(3) * sag_mm / support.span_mm))
