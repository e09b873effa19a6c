"""The life of a joint's bearings that nine in ten reach."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from catalog.rules.ranges import InputError
from catalog.rules.wording import later as _
from sizing.engine.ranges import require, require_fields

LEAST_ANGLE_DEG = 3
_CONSTANT = 46.8 * 16667

# With a flexible coupling, and without (Klein 8.1, Elbe 6.2).
SHOCK_FACTORS = {
    "electric": (1.0, 1.0),
    "converter": (1.0, 1.0),
    "diesel": (1.5, 2.0),
    "diesel-1-3": (2.0, 2.5),
    "petrol": (1.25, 1.75),
    "petrol-1-3": (1.5, 2.0),
    "compressor": (1.15, 1.5),
    "compressor-1-3": (1.25, 1.75),
}


@dataclass(frozen=True)
class LoadClass:
    share_percent: float
    torque_nm: float
    rpm: float
    angle_deg: float | None = None
    """None is the shaft's own angle."""

    def __post_init__(self) -> None:
        require_fields(self)


def shock_factor(drive: str, *, flexible_coupling: bool) -> float:
    return SHOCK_FACTORS[drive][0 if flexible_coupling else 1]


def needed_rating(torque_nm: float, rpm: float, angle_deg: float, life_h: float, shock_factor: float = 1) -> float:
    """T = M · K / (2 · cos β) · (L · n · β / (46.8 · 16667))^0.3, in Nm (Klein 8.1).

    M is in Nm, L in hours, n in rpm and β in degrees, up to 80. Angles under 3° count as 3°.

    >>> round(needed_rating(1000, 1450, 7, 2000))
    1339
    """
    require(life_h=life_h)
    load_nm, swings = _load(torque_nm, rpm, angle_deg, shock_factor)
    return load_nm * math.pow(life_h * swings, 0.3)


def life(joint_rating_nm: float, torque_nm: float, rpm: float, angle_deg: float, shock_factor: float = 1) -> float:
    """L = (2 · T · cos β / (M · K))^(10/3) · 46.8 · 16667 / (n · β), in hours: `needed_rating` solved for L.

    >>> round(life(1460, 1000, 1450, 7), -1)
    2670.0
    """
    require(joint_rating_nm=joint_rating_nm)
    load_nm, swings = _load(torque_nm, rpm, angle_deg, shock_factor)
    return math.pow(joint_rating_nm / load_nm, 10 / 3) / swings


def spectrum_life(
    joint_rating_nm: float, spectrum: Sequence[LoadClass], angle_deg: float = 0, shock_factor: float = 1
) -> float:
    """L = 100 / Σ (q_i / L_i), in hours, with the shares of time q in % (Klein 8.1, Elbe 6.3).

    >>> round(spectrum_life(1460, [LoadClass(50, 1000, 1450, 7), LoadClass(50, 1000, 2900, 7)]), -1)
    1780.0
    """
    check_shares("share_percent", spectrum)
    wear = 0.0
    for each in spectrum:
        angle = angle_deg if each.angle_deg is None else each.angle_deg
        wear += each.share_percent / life(joint_rating_nm, each.torque_nm, each.rpm, angle, shock_factor)
    return 100 / wear


def check_shares(field: str, spectrum: Sequence[LoadClass]) -> None:
    total = sum(each.share_percent for each in spectrum)
    if not math.isclose(total, 100, abs_tol=0.11):
        raise InputError(field, _("The shares of time add up to %(total)s %%. Expected 100 %%.", total=total))


def _load(torque_nm: float, rpm: float, angle_deg: float, shock_factor: float) -> tuple[float, float]:
    require(torque_nm=torque_nm, rpm=rpm, angle_deg=angle_deg, shock_factor=shock_factor)
    angle_deg = max(angle_deg, LEAST_ANGLE_DEG)
    return torque_nm * shock_factor / (2 * math.cos(math.radians(angle_deg))), rpm * angle_deg / _CONSTANT
