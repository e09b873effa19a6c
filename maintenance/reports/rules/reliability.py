"""Defects, repairs and cost for the distance run."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import chain, pairwise

from fleet.rules.readings import MeterReplacementFacts

PER_KM = 100_000
FEW_SHAFTS = 5


@dataclass
class Exposure:
    """A shaft's time on one vehicle, and what came of it. Without `km` it counts in the totals, but in no rate."""

    shaft_id: int | None
    """None for the cost of an order that names no shaft."""
    vehicle_id: int
    fitted_on: date
    km: float | None
    counted_from: date
    """The day from which `km` is known."""
    inspections: int = 0
    defects: int = 0
    repairs: int = 0
    cost: Decimal | None = None
    was_worked_on: bool = True


@dataclass(frozen=True)
class Rates:
    """`defects`, `repairs` and `cost` are of all records. Each rate rests on the shafts that have such records.

    A shaft that nobody inspected is not free of defects, and work without an invoice was not free of cost.
    """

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
    cost_left_out: float = 0
    """The part of `cost` that has no distance to be held against."""

    def per(self, km: float) -> "Rates":
        """The rates for another distance than `PER_KM`."""
        scale = km / PER_KM
        return replace(
            self,
            defect_rate=self.defect_rate and self.defect_rate * scale,
            repair_rate=self.repair_rate and self.repair_rate * scale,
            cost_rate=self.cost_rate and self.cost_rate * scale,
        )


class Ledger:
    """Finds the exposure that a defect, repair or cost belongs to, and adds one with no distance if there is none."""

    def __init__(self, exposures: Iterable[Exposure]) -> None:
        self._by_shaft: dict[int | None, list[Exposure]] = defaultdict(list)
        for each in exposures:
            self._by_shaft[each.shaft_id].append(each)

    def __iter__(self) -> Iterator[Exposure]:
        """The exposures, without those that ran no distance in the period and to which nothing happened."""
        every = chain.from_iterable(self._by_shaft.values())
        return (each for each in every if each.km != 0 or each.inspections or each.repairs or each.cost is not None)

    def find(self, shaft_id: int | None, vehicle_id: int, day: date) -> Exposure:
        own = self._by_shaft[shaft_id]
        if measured := exposure_on(own, day, vehicle_id):
            return measured
        own.append(Exposure(shaft_id, vehicle_id, day, km=None, counted_from=day))
        return own[-1]


def exposure_on(exposures: Sequence[Exposure], day: date, vehicle_id: int | None) -> Exposure | None:
    """The last of a shaft's exposures whose distance is known by that day, on that vehicle if one is named."""
    measured = (each for each in reversed(exposures) if each.km is not None and each.counted_from <= day)
    return next((each for each in measured if vehicle_id in (None, each.vehicle_id)), None)


def split_cost(cost: Decimal, count: int) -> list[Decimal]:
    """Splits a cost into parts that are as equal as whole cents allow.

    >>> [str(share) for share in split_cost(Decimal(100), 3)]
    ['33.34', '33.33', '33.33']
    """
    cents, left_over = divmod(round(cost * 100), count)
    return [Decimal(cents + (number < left_over)).scaleb(-2) for number in range(count)]


def run_within(
    readings: Sequence[tuple[date, float]], start: date, end: date, replaced: Sequence[MeterReplacementFacts]
) -> float:
    """The distance run from `start` to `end`. A step between readings that crosses either counts by its share of days.

    >>> run_within([(date(2025, 6, 1), 1_000), (date(2025, 6, 11), 3_000)], date(2025, 6, 8), date.max, [])
    600.0
    """
    total = 0.0
    for first, last in pairwise(readings):
        days = (last[0] - first[0]).days
        days_within = (min(last[0], end) - max(first[0], start)).days
        if days_within >= 0:
            run = run_between_readings(first, last, replaced)
            total += run * days_within / days if days else run
    return total


def run_between_readings(
    first: tuple[date, float], last: tuple[date, float], replaced: Iterable[MeterReplacementFacts]
) -> float:
    """The distance between two readings, each a day and what the odometer showed.

    A reading on the day of a replacement is taken to be of the meter whose value is nearer.

    >>> may, june, july = (date(2025, month, 1) for month in (5, 6, 7))
    >>> run_between_readings((may, 90_000), (july, 4_000), [MeterReplacementFacts(june, 95_000, 0)])
    9000
    """

    def is_after(day: date, shown: float, each: MeterReplacementFacts) -> bool:
        return abs(shown - each.new_value) < abs(shown - each.old_value) if day == each.day else day > each.day

    between = [each for each in replaced if is_after(*last, each) and not is_after(*first, each)]
    return max(last[1] - first[1] + sum(each.old_value - each.new_value for each in between), 0)


def rates(exposures: Iterable[Exposure]) -> Rates:
    every = list(exposures)
    known = [each for each in every if each.km is not None]
    running = _shafts(each for each in known if each.km)
    rated = [each for each in known if each.shaft_id in running]
    inspected = _shafts(each for each in rated if each.inspections)
    costed = _shafts(each for each in rated if each.cost is not None)
    if _cost(rated) is not None:  # Where costs are kept at all, a shaft that needed no work has cost nothing.
        costed |= running - _shafts(each for each in known if each.was_worked_on)
    inspected_km = _km(each for each in known if each.shaft_id in inspected)
    costed_km = _km(each for each in known if each.shaft_id in costed)
    return Rates(
        shafts=len(running),
        left_out=len(_shafts(every) - _shafts(known)),
        km=_km(known),
        inspected=len(inspected),
        defects=sum(each.defects for each in every),
        defect_rate=_rate(sum(each.defects for each in rated), inspected_km),
        inspected_km=inspected_km,
        repairs=sum(each.repairs for each in every),
        repair_rate=_rate(sum(each.repairs for each in rated), _km(known)),
        costed=len(costed),
        cost=_cost(every),
        cost_rate=_rate(_cost(rated) or 0, costed_km),
        costed_km=costed_km,
        cost_left_out=_cost(each for each in every if each.km is None or each.shaft_id not in running) or 0,
    )


def _shafts(exposures: Iterable[Exposure]) -> set[int]:
    return {each.shaft_id for each in exposures if each.shaft_id}


def _km(exposures: Iterable[Exposure]) -> float:
    return sum(each.km or 0 for each in exposures)


def _cost(exposures: Iterable[Exposure]) -> float | None:
    costs = [each.cost for each in exposures if each.cost is not None]
    return float(sum(costs)) if costs else None


def _rate(amount: float, km: float) -> float | None:
    return amount * PER_KM / km if km else None
