"""What a figure can be. The ranges are wide: they catch a wrong unit or a slipped digit, not a poor design."""

from dataclasses import dataclass

from catalog.rules.wording import Text
from catalog.rules.wording import later as _


class InputError(ValueError):
    def __init__(self, field: str, text: Text) -> None:
        super().__init__(f"{field}: {text}")
        self.field, self.text = field, text


@dataclass(frozen=True)
class Range:
    least: float
    most: float
    unit: str = ""

    def check(self, field: str, value: float | None) -> None:
        """Raises InputError for a value outside the range. None passes, since it is not known. NaN does not.

        >>> Range(0.15, 2.5, "m").check("tyre_radius_m", 507)
        Traceback (most recent call last):
        catalog.rules.ranges.InputError: tyre_radius_m: 507 is outside the expected range, 0.15 to 2.5 m.
        """
        if value is not None and not self.least <= value <= self.most:
            message = _(
                "%(value)s is outside the expected range, %(least)s to %(most)s%(unit)s.",
                value=f"{value:,.10g}",
                least=self.least,
                most=self.most,
                unit=self.unit if self.unit in ("", "°") else f" {self.unit}",
            )
            raise InputError(field, message)


TORQUE = Range(1, 5_000_000, "Nm")
SPEED = Range(1, 30_000, "rpm")
ANGLE = Range(0, 60, "°")
LENGTH = Range(20, 20_000, "mm")
DIAMETER = Range(5, 1000, "mm")
WALL = Range(0.5, 500, "mm")
MASS = Range(0.1, 20_000, "kg")
TEMPERATURE = Range(-80, 250, "°C")
ODOMETER = Range(0, 10_000_000, "km")
HOUR_METER = Range(0, 1_000_000, "h")
COST = Range(0, 100_000_000)  # in whatever currency the fleet uses
