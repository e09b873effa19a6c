"""The figures of a data sheet. None is a figure that is not known, never a zero."""

from dataclasses import dataclass, field, fields
from typing import Any

from catalog.rules.ranges import ANGLE, DIAMETER, LENGTH, MASS, SPEED, TEMPERATURE, TORQUE, WALL, InputError, Range
from catalog.rules.wording import later as _

_DISTANCE = Range(5, 1000, "mm")
_SLIP = Range(1, 3000, "mm")
_ORDERED = [
    ("min_length_mm", "max_length_mm"),
    ("min_slip_mm", "slip_mm"),
    ("min_mass_kg", "mass_kg"),
    ("min_temperature_c", "max_temperature_c"),
]


def _within(allowed: Range) -> Any:
    return field(default=None, metadata={"range": allowed})


@dataclass(frozen=True)
class Figures:
    limit_torque_nm: float | None = _within(TORQUE)
    joint_rating_nm: float | None = _within(TORQUE)
    friction_torque_nm: float | None = _within(TORQUE)
    max_angle_deg: float | None = _within(ANGLE)
    max_rpm: float | None = _within(SPEED)
    speed_angle_limit: float | None = _within(Range(100, 100_000, "rpm·°"))
    swing_mm: float | None = _within(DIAMETER)
    min_temperature_c: float | None = _within(TEMPERATURE)
    max_temperature_c: float | None = _within(TEMPERATURE)

    flange_to_joint_mm: float | None = _within(_DISTANCE)
    min_length_mm: float | None = _within(LENGTH)
    slip_mm: float | None = _within(_SLIP)
    spline_mm: float | None = _within(DIAMETER)
    tube_mm: float | None = _within(DIAMETER)
    tube_wall_mm: float | None = _within(WALL)

    # Mass and inertia are those of a shaft that is `mass_length_mm` long.
    mass_kg: float | None = _within(MASS)
    mass_length_mm: float | None = _within(LENGTH)
    tube_mass_kg_per_m: float | None = _within(Range(0.05, 2000, "kg/m"))
    inertia_kgm2: float | None = _within(Range(0.0001, 1000, "kg·m²"))
    tube_inertia_kgm2_per_m: float | None = _within(Range(0.0001, 1000, "kg·m²/m"))

    # Short-coupled shafts: the shortest has the least slip and mass.
    max_length_mm: float | None = _within(LENGTH)
    min_slip_mm: float | None = _within(_SLIP)
    min_mass_kg: float | None = _within(MASS)

    # Assemblies that slide at the centre bearing.
    front_length_mm: float | None = _within(LENGTH)
    bearing_angle_deg: float | None = _within(ANGLE)
    rear_tube_mm: float | None = _within(DIAMETER)
    rear_tube_wall_mm: float | None = _within(WALL)

    # Double joints, and the single joint of a shaft that has one of each.
    joint_distance_mm: float | None = _within(_DISTANCE)
    running_angle_deg: float | None = _within(ANGLE)
    single_angle_deg: float | None = _within(ANGLE)
    single_flange_to_joint_mm: float | None = _within(_DISTANCE)

    def __post_init__(self) -> None:
        for name, allowed in RANGES.items():
            allowed.check(name, getattr(self, name))
        check_wall("tube_wall_mm", self.tube_mm, self.tube_wall_mm)
        check_wall("rear_tube_wall_mm", self.rear_tube_mm, self.rear_tube_wall_mm)
        for smaller, larger in _ORDERED:
            low, high = getattr(self, smaller), getattr(self, larger)
            if low is not None and high is not None and low > high:
                raise InputError(smaller, _("This must not be above %(name)s, %(most)s.", name=larger, most=high))

    def slip_at(self, length_mm: float) -> float | None:
        """The slip at a length. A short-coupled shaft's is taken to grow evenly from its shortest to its longest.

        >>> Figures(min_length_mm=401, max_length_mm=466, min_slip_mm=45, slip_mm=110).slip_at(421)
        65.0
        """
        return self.slip_mm if self.min_slip_mm is None else self._between(self.min_slip_mm, self.slip_mm, length_mm)

    def mass_at(self, length_mm: float) -> float | None:
        """m = m₀ + (L − L₀) · m_tube, in kg, for the compressed length from flange to flange.

        >>> Figures(mass_kg=50, mass_length_mm=1000, tube_mass_kg_per_m=16).mass_at(1500)
        58.0
        """
        if self.min_mass_kg is not None:
            return self._between(self.min_mass_kg, self.mass_kg, length_mm)
        return self._with_tube(self.mass_kg, self.tube_mass_kg_per_m, length_mm)

    def inertia_at(self, length_mm: float) -> float | None:
        return self._with_tube(self.inertia_kgm2, self.tube_inertia_kgm2_per_m, length_mm)

    def _with_tube(self, whole: float | None, per_m: float | None, length_mm: float) -> float | None:
        if whole is None or self.mass_length_mm is None:
            return None
        if per_m is None:
            return whole if length_mm == self.mass_length_mm else None
        total = whole + (length_mm - self.mass_length_mm) / 1000 * per_m
        return total if total > 0 else None

    def _between(self, of_shortest: float, of_longest: float | None, length_mm: float) -> float | None:
        if of_longest is None or self.min_length_mm is None or self.max_length_mm is None:
            return None
        if length_mm >= self.max_length_mm:
            return of_longest
        if length_mm <= self.min_length_mm:
            return of_shortest
        share = (length_mm - self.min_length_mm) / (self.max_length_mm - self.min_length_mm)
        return of_shortest + share * (of_longest - of_shortest)


RANGES: dict[str, Range] = {each.name: each.metadata["range"] for each in fields(Figures)}


def check_wall(name: str, tube_mm: float | None, wall_mm: float | None) -> None:
    """Refuses a wall that is thicker than the tube's radius, at which it is a solid rod."""
    if tube_mm is not None and wall_mm is not None and wall_mm > tube_mm / 2:
        message = _(
            "A wall cannot be thicker than the tube's radius. Expected %(least)s to %(most)s mm.",
            least=WALL.least,
            most=tube_mm / 2,
        )
        raise InputError(name, message)
