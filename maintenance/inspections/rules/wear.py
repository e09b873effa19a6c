"""When a measurement that grows with use will reach its limit."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import linear_regression

from fleet.choices import Meter
from fleet.rules.estimates import Moment, run_between
from fleet.rules.readings import Logs
from maintenance.schedule.rules.history import InstallationFacts

FEWEST_POINTS = 3


@dataclass(frozen=True)
class Trend:
    slope: float
    intercept: float

    def at(self, run: float) -> float:
        return self.intercept + self.slope * run

    def run_reaching(self, limit: float) -> float | None:
        """The run at which the line reaches the limit. None where the measurements do not grow."""
        return (limit - self.intercept) / self.slope if self.slope > 1e-12 else None


def trend(points: Sequence[tuple[float, float]]) -> Trend | None:
    """The least-squares line through (run, value); None with measurements at too few different runs.

    >>> round(trend([(0, 0.05), (100_000, 0.08), (200_000, 0.11)]).run_reaching(0.17))
    400000
    """
    if len({run for run, _value in points}) < FEWEST_POINTS:
        return None
    return Trend(*linear_regression(*zip(*points, strict=True)))


def run_of(
    installations: Sequence[InstallationFacts], logs: Logs, meter: Meter, start: Moment, end: Moment | None
) -> float | None:
    """What a shaft ran from `start` to `end`, or to now, on all its vehicles. None if one of them was never read."""
    total = 0.0
    for each in installations:
        first = each.fitted if each.fitted and each.fitted.day > start.day else start
        last = each.removed if each.removed and (not end or each.removed.day < end.day) else end
        if last and last.day < first.day:
            continue
        run = run_between(logs[each.vehicle_id, meter], first, last)
        if not run:
            return None
        total += run.value
    return total
