"""Defects, repairs and cost for the distance run."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date

from fleet.rules.readings import Replacement

PER_KM = 100_000
FEW_SHAFTS = 5


@dataclass
class Exposure:
    """A shaft's time on one vehicle, and what came of it."""

    shaft_id: int
    vehicle_id: int
    fitted_on: date
    km: float | None
    counted_from: date
    """The day from which `km` is known. What happened before it is left out."""
    inspections: int = 0
    defects: int = 0
    repairs: int = 0
    cost: float | None = None
    was_worked_on: bool = True


@dataclass(frozen=True)
class Rates:
    """No inspection is not no defect, and no invoice is not free: each rate rests on the shafts with such records."""

    shafts: int
    left_out: int
    """Shafts whose distance is not known."""
    km: float
    inspected: int
    inspected_km: float
    defects: int
    defect_rate: float | None
    repairs: int
    repair_rate: float | None
    costed: int
    costed_km: float
    cost: float | None
    cost_rate: float | None

    def per(self, km: float) -> "Rates":
        """The rates for another distance than `PER_KM`."""
        scale = km / PER_KM
        return replace(
            self,
            defect_rate=self.defect_rate and self.defect_rate * scale,
            repair_rate=self.repair_rate and self.repair_rate * scale,
            cost_rate=self.cost_rate and self.cost_rate * scale,
        )


def to_blame(exposures: Sequence[Exposure], day: date, vehicle_id: int | None) -> Exposure | None:
    """Of one shaft's, oldest first: the last that began by that day, on that vehicle if one is named.

    What is done at the shop on the day of a fitting follows from the time before it.
    """
    begun = [each for each in exposures if each.fitted_on <= day and vehicle_id in (None, each.vehicle_id)]
    earlier = begun if vehicle_id else [each for each in begun if each.fitted_on < day]
    found = (earlier or begun)[-1] if begun else None
    return found if found and day >= found.counted_from else None


def run_between_readings(first: tuple[date, float], last: tuple[date, float], replaced: Iterable[Replacement]) -> float:
    """Each reading is a day and what the odometer showed. One on the day of a replacement is of the nearer meter.

    >>> may, june, july = (date(2025, month, 1) for month in (5, 6, 7))
    >>> run_between_readings((may, 90_000), (july, 4_000), [Replacement(june, 95_000, 0)])
    9000
    """

    def is_after(day: date, shown: float, each: Replacement) -> bool:
        return abs(shown - each.new_value) < abs(shown - each.old_value) if day == each.day else day > each.day

    between = [each for each in replaced if is_after(*last, each) and not is_after(*first, each)]
    return max(last[1] - first[1] + sum(each.old_value - each.new_value for each in between), 0)


def rates(exposures: Iterable[Exposure]) -> Rates:
    every = list(exposures)
    known = [each for each in every if each.km]
    inspected = _shafts(each for each in known if each.inspections)
    costed = _shafts(each for each in known if each.cost is not None)
    if costed:  # Where costs are kept at all, a shaft that needed no work has cost nothing.
        costed |= _shafts(known) - _shafts(each for each in known if each.was_worked_on)
    seen, priced = ([each for each in known if each.shaft_id in shafts] for shafts in (inspected, costed))
    defects, repairs = sum(each.defects for each in known), sum(each.repairs for each in known)
    cost = round(sum(each.cost or 0 for each in known), 2) if costed else None
    return Rates(
        shafts=len(_shafts(known)),
        left_out=len(_shafts(every) - _shafts(known)),
        km=_km(known),
        inspected=len(inspected),
        defects=defects,
        defect_rate=_rate(defects, seen),
        inspected_km=_km(seen),
        repairs=repairs,
        repair_rate=_rate(repairs, known),
        costed=len(costed),
        cost=cost,
        cost_rate=_rate(cost or 0, priced),
        costed_km=_km(priced),
    )


def _shafts(exposures: Iterable[Exposure]) -> set[int]:
    return {each.shaft_id for each in exposures}


def _km(exposures: Iterable[Exposure]) -> float:
    return sum(each.km or 0 for each in exposures)


def _rate(amount: float, exposures: Sequence[Exposure]) -> float | None:
    return amount * PER_KM / _km(exposures) if exposures else None
