"""The torque and the speed that a powertrain asks of the shafts in one position (Klein 8.2 and 8.3)."""

import math
from dataclasses import dataclass
from typing import Any

from catalog.rules.wording import Text
from catalog.rules.wording import later as _
from sizing.engine.life import shock_factor
from sizing.engine.powertrain import DEFAULTS, GRAVITY, Powertrain

TORQUE_RESERVE = 1.5
_NEGLIGIBLE_STALL_RATIO = 1.4


@dataclass(frozen=True)
class Torque:
    engine_side_nm: float
    wheel_side_nm: float | None
    """None ahead of a converter, which the wheels cannot load."""
    retarder_nm: float

    @property
    def design_nm(self) -> float:
        """M_x, the mean of the two sides, and at least the retarder's torque.

        >>> Torque(engine_side_nm=6000, wheel_side_nm=4000, retarder_nm=0).design_nm
        5000.0
        """
        return max((self.engine_side_nm + (self.wheel_side_nm or 0)) / 2, self.retarder_nm)

    @property
    def smaller_side_nm(self) -> float:
        """What the shaft can really be made to carry. A side of zero does not count."""
        return max(min(side for side in (self.engine_side_nm, self.wheel_side_nm) if side), self.retarder_nm)


@dataclass(frozen=True)
class Duty:
    torque: Torque | None
    rpm: float | None
    shock_factor: float | None
    lacks_for_torque: tuple[str, ...]
    lacks_for_speed: tuple[str, ...]
    lacks_for_shock: tuple[str, ...]
    assumptions: tuple[Text, ...]


class _Reader:
    """Reads a powertrain, and notes what a formula found missing or had to assume.

    A missing figure reads as 1, only so that the formula goes on to name the rest; its result is then dropped.
    """

    def __init__(self, powertrain: Powertrain) -> None:
        self.powertrain = powertrain
        self.lacks: dict[str, None] = {}
        self.assumed: dict[str, float] = {}

    def given(self, name: str, stand_in: Any) -> Any:
        if (value := getattr(self.powertrain, name)) is not None:
            return value
        if name in DEFAULTS:
            return self.assumed.setdefault(name, DEFAULTS[name])
        self.lacks[name] = None
        return stand_in

    def __call__(self, name: str) -> float:
        return float(self.given(name, 1))

    def loads(self, name: str) -> tuple[float, ...]:
        return tuple(self.given(name, (1, 1)))


def duty(powertrain: Powertrain, position: str) -> Duty:
    for_torque, for_speed, for_shock = _Reader(powertrain), _Reader(powertrain), _Reader(powertrain)
    retarder_nm = 0 if position == "engine" else powertrain.retarder_torque_nm or 0
    torque = Torque(_engine_side(for_torque, position), _wheel_side(for_torque, position), retarder_nm)
    rpm, shock = _top_speed(for_speed, position), _shock(for_shock, position)
    assumptions = [
        _("%(name)s is not given, and is taken as %(value)s (Shaftbook's own default).", name=name, value=value)
        for name, value in for_torque.assumed.items()
    ]
    if powertrain.axles.modelled_on:
        message = _(
            "No catalogue has a formula for %(layout)s. Shaftbook extends that of %(model)s, with the driven axles.",
            layout=powertrain.layout,
            model=powertrain.axles.modelled_on,
        )
        assumptions.append(message)
    return Duty(
        torque=None if for_torque.lacks else torque,
        rpm=None if for_speed.lacks else rpm,
        shock_factor=None if for_shock.lacks else shock,
        lacks_for_torque=tuple(for_torque.lacks),
        lacks_for_speed=tuple(for_speed.lacks),
        lacks_for_shock=tuple(for_shock.lacks),
        assumptions=tuple(assumptions),
    )


def _is_ahead_of_converter(powertrain: Powertrain, position: str) -> bool:
    return position == "engine" and powertrain.converter_stall_ratio is not None and powertrain.converter_at != "engine"


def _is_behind_converter(powertrain: Powertrain, position: str) -> bool:
    return powertrain.converter_stall_ratio is not None and not _is_ahead_of_converter(powertrain, position)


def _shock(read: _Reader, position: str) -> float:
    if _is_behind_converter(read.powertrain, position) or read.powertrain.engine == "electric":
        return 1
    drive = read.given("engine", "diesel") + ("-1-3" if read("cylinders") <= 3 else "")
    return shock_factor(drive, flexible_coupling=read.given("flexible_coupling", False))


def _engine_side(read: _Reader, position: str) -> float:
    """M · i_W, times s · k at the engine, and behind it times each ratio, efficiency and share on the way."""
    powertrain, torque = read.powertrain, read("engine_torque_nm")
    if _is_behind_converter(powertrain, position) and read("converter_stall_ratio") > _NEGLIGIBLE_STALL_RATIO:
        torque *= 0.76 * read("converter_stall_ratio")
    if position == "engine":
        return torque * read("safety_factor") * _shock(read, position)
    torque *= read("first_gear_ratio") * read("gearbox_efficiency")
    # Klein halves it between the rear axles only with all-wheel drive. That is kept, being on the safe side.
    if position == "transfer" or not powertrain.axles.driven_front:
        return torque
    front = read("front_torque_share")
    share = {"front": front, "rear": 1 - front, "inter-axle": (1 - front) / 2}[position]
    return torque * read("transfer_low_ratio") * read("transfer_efficiency") * share


def _wheel_side(read: _Reader, position: str) -> float | None:
    """G · R · μ · η_A / i_A, and ahead of a gearbox or transfer box times its efficiency over its fastest ratio."""
    if _is_ahead_of_converter(read.powertrain, position):
        return None
    grip_n = GRAVITY * _driven_load_kg(read, position) * read("tyre_friction")
    torque = grip_n * read("tyre_radius_m") * read("axle_efficiency") / read("axle_ratio")
    if position in ("engine", "transfer") and read.powertrain.axles.driven_front:
        torque *= read("transfer_efficiency") / read("transfer_high_ratio")
    if position == "engine":
        torque *= read("gearbox_efficiency") / read("top_gear_ratio")
    return torque


def _driven_load_kg(read: _Reader, position: str) -> float:
    layout, load = read.powertrain.axles, 0.0
    if layout.driven_front and position in ("engine", "transfer", "front"):
        load += sum(read.loads("front_axle_loads_kg")[: layout.driven_front])
    if position != "front":
        rear = read.loads("rear_axle_loads_kg")
        if position == "inter-axle":
            return rear[1]
        load += rear[0] if layout.driven_rear == 1 else sum(rear)
    return load


def _top_speed(read: _Reader, position: str) -> float:
    """The engine's top speed through the fastest ratios, or the vehicle's top speed if that is given and lower."""
    powertrain, rpm = read.powertrain, read("engine_max_rpm")
    if position == "engine":
        return rpm
    rpm /= read("top_gear_ratio")
    if powertrain.axles.driven_front and position != "transfer":
        rpm /= read("transfer_high_ratio")
    transfer = powertrain.transfer_high_ratio if position == "transfer" else 1
    if powertrain.max_speed_kmh and powertrain.tyre_radius_m and powertrain.axle_ratio and transfer:
        wheel_rpm = powertrain.max_speed_kmh / 3.6 / powertrain.tyre_radius_m * 30 / math.pi
        return min(rpm, wheel_rpm * powertrain.axle_ratio * transfer)
    return rpm
