"""Defects, repairs and cost for the distance run."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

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


@dataclass(frozen=True)
class Rates:
    """A rate is None where its records are missing: no inspection is not no defect, and no invoice is not free."""

    shafts: int
    left_out: int
    """Shafts whose distance is not known."""
    km: float
    inspected: int
    defects: int
    defect_rate: float | None
    repairs: int
    repair_rate: float | None
    costed: int
    cost: float | None
    cost_rate: float | None

    @property
    def is_thin(self) -> bool:
        return self.shafts < FEW_SHAFTS


def to_blame(exposures: Sequence[Exposure], day: date, vehicle_id: int | None) -> Exposure | None:
    """Of one shaft's, oldest first: the last that began by that day, on that vehicle if one is named.

    What is done at the shop on the day of a fitting follows from the time before it.
    """
    begun = [each for each in exposures if each.fitted_on <= day and vehicle_id in (None, each.vehicle_id)]
    earlier = begun if vehicle_id else [each for each in begun if each.fitted_on < day]
    found = (earlier or begun)[-1] if begun else None
    return found if found and day >= found.counted_from else None


def rates(exposures: Iterable[Exposure]) -> Rates:
    every = list(exposures)
    known = [each for each in every if each.km]
    km = sum(each.km or 0 for each in known)
    inspected = _shafts(each for each in known if each.inspections)
    costs = [each for each in known if each.cost is not None]
    defects, repairs = sum(each.defects for each in known), sum(each.repairs for each in known)
    cost = round(sum(each.cost or 0 for each in costs), 2) if costs else None
    return Rates(
        shafts=len(_shafts(known)),
        left_out=len(_shafts(every) - _shafts(known)),
        km=km,
        inspected=len(inspected),
        defects=defects,
        defect_rate=_rate(defects if inspected else None, km),
        repairs=repairs,
        repair_rate=_rate(repairs, km),
        costed=len(_shafts(costs)),
        cost=cost,
        cost_rate=_rate(cost, km),
    )


def _shafts(exposures: Iterable[Exposure]) -> set[int]:
    return {each.shaft_id for each in exposures}


def _rate(amount: float | None, km: float) -> float | None:
    return amount * PER_KM / km if km and amount is not None else None
