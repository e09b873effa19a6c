"""The products that a remedy may use, and a quick test of whether they could pass."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from catalog.rules import designs
from catalog.rules.bolts import Flange
from catalog.rules.datasheets import DataSheet
from sizing.engine import tubes
from sizing.engine.duty import TORQUE_RESERVE, Duty
from sizing.engine.remedies.layouts import BearingLayout
from sizing.engine.shafts import ShaftSpec
from sizing.engine.specification import specify

DESIGNS = (designs.SLIDING, designs.SHORT_COUPLED, designs.MIDSHIP)
_NEEDED = ("limit_torque_nm", "max_rpm", "speed_angle_limit", "max_angle_deg", "flange_to_joint_mm")


class Listing(NamedTuple):
    sheet: DataSheet
    maker: str
    size: int | None


@dataclass(frozen=True)
class Offer:
    """A sliding shaft with one flange, and the midship shaft that goes ahead of it."""

    maker: str
    last: ShaftSpec
    midship: ShaftSpec | None

    def shafts(self, count: int) -> tuple[ShaftSpec, ...] | None:
        if count == 1:
            return (self.last,)
        return (*[self.midship] * (count - 1), self.last) if self.midship else None


class Demand(NamedTuple):
    """What a layout asks of one of its shafts."""

    length_mm: float
    running_deg: float
    peak_deg: float


def offers(catalogue: Sequence[Listing], flange: Flange | None = None) -> list[Offer]:
    """Pairs each sliding shaft with a midship shaft that suits it. With `flange`, only those made with that."""
    made = [(each, shaft) for each in catalogue for shaft in _versions(each.sheet, flange)]
    midships = [(each, shaft) for each, shaft in made if shaft.design == designs.MIDSHIP]
    found = []
    for listing, last in made:
        if last.design != designs.MIDSHIP:
            strong_enough = [
                (other.size != listing.size, _rating(shaft), shaft)
                for other, shaft in midships
                if (other.maker, shaft.flange) == (listing.maker, last.flange) and _rating(shaft) >= _rating(last)
            ]
            ahead = min(strong_enough, key=lambda each: each[:2])[2] if strong_enough else None
            found.append(Offer(listing.maker, last, ahead))
    return found


def demands(layout: BearingLayout) -> list[Demand]:
    count, found = len(layout.phases_deg), []
    for index in range(count):
        own = slice(index, index + (2 if index == count - 1 else 1))
        running = max(max(state.angles_deg[own]) for state in layout.states if state.is_running)
        peak = max(max(state.angles_deg[own]) for state in layout.states)
        found.append(Demand(max(state.lengths_mm[index] for state in layout.states), running, peak))
    return found


def usage(shaft: ShaftSpec, demand: Demand, duty: Duty) -> float:
    """The greatest share of a limit that the main checks would find. Above 1 it cannot pass."""
    figures, rpm = shaft.figures, duty.rpm or 0
    torque = TORQUE_RESERVE * duty.torque.design_nm if duty.torque else 0
    length = demand.length_mm + 2 * (figures.flange_to_joint_mm or 0)
    shares = [
        torque / _rating(shaft) / math.cos(math.radians(demand.running_deg)),
        torque / (math.inf if shaft.is_cross_toothed else figures.friction_torque_nm or 1),
        rpm / (figures.max_rpm or 1),
        rpm * demand.running_deg / (figures.speed_angle_limit or 1),
        demand.peak_deg / (figures.max_angle_deg or 1),
        (figures.min_length_mm or 0) / length,
        (length - (figures.slip_mm or 0)) / (figures.max_length_mm or math.inf),
    ]
    if figures.tube_mm and figures.tube_wall_mm:
        shares.append(rpm / tubes.permitted_speed(figures.tube_mm, figures.tube_wall_mm, demand.length_mm))
    return max(shares)


def mass(shafts: Sequence[ShaftSpec], length_mm: float) -> float:
    """Their mass, near enough to rank by. An unknown mass is infinite, so that it is never called the lightest."""
    return sum(shaft.figures.mass_at(length_mm) or math.inf for shaft in shafts)


def _versions(sheet: DataSheet, only: Flange | None) -> Iterator[ShaftSpec]:
    for flange in dict.fromkeys([sheet.flange, *(each.flange for each in sheet.fittings)]):
        if flange and only in (None, flange):
            shaft = specify(sheet, flanges=[flange])
            if not shaft.lacks(*_NEEDED):
                yield shaft


def _rating(shaft: ShaftSpec) -> float:
    return shaft.figures.limit_torque_nm or 1
