"""Five years of one vehicle, week by week. Cruder than the demo's simulation, and fast enough for 100,000."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import accumulate
from random import Random

from catalog.choices import ServiceKind, without_included
from catalog.rules.checklists import scope_of
from catalog.rules.intervals import Interval
from shaftbook.demo.profiles import Profile

WEEKS = 5 * 52
_WEEKS_IN_A_MONTH = 4.35
_LAPSED = 0.03


@dataclass(frozen=True)
class Life:
    first_day: date
    km: list[float]
    hours: list[float] | None
    visits: list[tuple[int, list[str]]]
    """The week, and what was done in it."""

    def day(self, week: int) -> date:
        return self.first_day + timedelta(weeks=week)

    def meters(self, week: int) -> tuple[float, float | None]:
        return round(self.km[week], 1), round(self.hours[week], 1) if self.hours else None


def live(random: Random, profile: Profile, intervals: Mapping[str, Interval], today: date) -> Life:
    assert profile.km_per_day
    km = 7 * random.uniform(*profile.km_per_day)
    hours = 7 * random.uniform(*profile.hours_per_day) if profile.hours_per_day else None
    worked = list(accumulate(0.7 + 0.6 * random.random() for _week in range(WEEKS)))
    lasts = {kind: int(0.9 * _weeks(interval, km, hours)) for kind, interval in intervals.items()}
    visits = list(_visits(random, lasts))
    return Life(
        today - timedelta(weeks=WEEKS - 1, days=random.randint(1, 7)),
        [km * each for each in worked],
        [hours * each for each in worked] if hours else None,
        visits[:-1] if random.random() < _LAPSED else visits,
    )


def _weeks(interval: Interval, km: float, hours: float | None) -> float:
    limits = [(interval.months, 1 / _WEEKS_IN_A_MONTH), (interval.km, km), (interval.hours, hours)]
    return min(limit / weekly for limit, weekly in limits if limit and weekly)


def _visits(random: Random, lasts: Mapping[str, int]) -> Iterator[tuple[int, list[str]]]:
    """At each regreasing, also whatever would not last until the next."""
    gap, done = lasts[ServiceKind.REGREASE], dict.fromkeys(lasts, 0)
    for week in range(random.randint(1, gap), WEEKS, gap):
        kinds = [kind for kind in lasts if kind == ServiceKind.REGREASE or week + gap - done[kind] > lasts[kind]]
        done |= dict.fromkeys(scope_of(kinds), week)
        yield week, without_included(kinds)
