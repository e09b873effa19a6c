"""Choosing a size for a stationary drive, a power take-off or a small precision joint."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from catalog.rules.datasheets import DataSheet
from sizing.engine.life import needed_rating
from sizing.engine.ranges import require


@dataclass(frozen=True)
class KempfDemand:
    input_torque_nm: float
    selection_torque_nm: float
    catalogue_torque_nm: float
    limit_torque_nm: float

    def is_met_by(self, catalogue_torque_nm: float, limit_torque_nm: float) -> bool:
        return catalogue_torque_nm > self.catalogue_torque_nm and limit_torque_nm >= self.limit_torque_nm


def stationary_choice(
    sheets: Iterable[DataSheet], torque_nm: float, rpm: float, angle_deg: float, life_h: float, shock_factor: float
) -> DataSheet | None:
    """The smallest joint that lasts, and for which M · K ≤ T · cos β (Klein 8.1).

    It must also allow the angle, the speed and their product (Klein 8.6). One that lacks a figure is passed over.
    """
    lasting = needed_rating(torque_nm, rpm, angle_deg, life_h, shock_factor)
    demands = {
        "joint_rating_nm": max(lasting, torque_nm * shock_factor / math.cos(math.radians(angle_deg))),
        "max_angle_deg": angle_deg,
        "max_rpm": rpm,
        "speed_angle_limit": rpm * angle_deg,
    }

    def suffices(sheet: DataSheet) -> bool:
        ratings = vars(sheet.figures)
        return all(ratings[name] is not None and ratings[name] >= needed for name, needed in demands.items())

    return min(filter(suffices, sheets), key=lambda sheet: (sheet.figures.joint_rating_nm, sheet.code), default=None)


def kempf_demand(power_kw: float, rpm: float, shock_factor: float, driven_shock_factor: float) -> KempfDemand:
    """M_d = 9550 · P / n; M_d1 = 0.7 · M_d; M_K > M_d1 · (k₁ + k₂); M_FG ≥ 1.3 · M_d1 · (k₁ + k₂).

    Kempf's equations 11 to 14, with P in kW, n in rpm, shock factors from 1 to 10, and torques in Nm.

    >>> round(kempf_demand(100, 1000, 2, 1.5).catalogue_torque_nm)
    2340
    """
    require(power_kw=power_kw, rpm=rpm, shock_factor=shock_factor, driven_shock_factor=driven_shock_factor)
    input_torque = 9550 * power_kw / rpm
    selection = 0.7 * input_torque
    shocked = selection * (shock_factor + driven_shock_factor)
    return KempfDemand(input_torque, selection, shocked, 1.3 * shocked)


def precision_torque(torque_by_rpm: Mapping[int, float], rpm: float) -> float | None:
    """The figure for the next listed speed up, in Nm; None above the table (Elbe 8).

    >>> precision_torque({250: 11, 500: 10}, 300), precision_torque({250: 11, 500: 10}, 501)
    (10, None)
    """
    require(rpm=rpm)
    return next((torque for listed, torque in sorted(torque_by_rpm.items()) if rpm <= listed), None)


def plain_joint_share(rpm: float, angle_deg: float) -> float | None:
    """The share of its greatest torque that a pin-and-block or ball joint carries (Elbe 8).

    All of it up to n · β = 500 rpm·°, half up to 5,000, and no figure beyond.

    >>> plain_joint_share(50, 10), plain_joint_share(500, 10), plain_joint_share(501, 10)
    (1.0, 0.5, None)
    """
    require(rpm=rpm, angle_deg=angle_deg)
    return next((share for most, share in ((500, 1.0), (5000, 0.5)) if rpm * angle_deg <= most), None)
