"""Works out the holds of shafts and vehicles: when and why they must not run.

The rules give every period of the past. The present holds are those that have not ended.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import zip_longest

from fleet.rules.layouts import needs_a_shaft
from maintenance.choices import HoldCause, Incident, Purpose, Severity
from maintenance.schedule.rules.history import InstallationFacts, ShaftHistory, VehicleEventFacts, When


@dataclass(frozen=True, order=True)
class BalanceCheckFacts:
    when: When
    purpose: str
    passed: bool

    @property
    def is_good(self) -> bool:
        return self.passed and self.purpose == Purpose.BALANCING


@dataclass(frozen=True)
class ShaftHold:
    cause: HoldCause
    since: date
    until: date | None = None
    """The day on which it ended."""


def shaft_holds(
    open_defects: Sequence[tuple[str, date]],
    repairs: Sequence[When],
    checks: Sequence[BalanceCheckFacts],
    unbalanced_since: date | None = None,
) -> list[ShaftHold]:
    """A shaft's present holds, worst first. `open_defects` are severities, each with the day on which it was found."""
    found = []
    for severity in (Severity.TWISTED, Severity.DAMAGE, Severity.URGENT):
        if days := [day for each, day in open_defects if each == severity]:
            found.append(ShaftHold(HoldCause(severity), min(days)))
    unbalanced = [hold for hold in _times_unbalanced(repairs, checks) if not hold.until]
    if unbalanced_since and not unbalanced:
        unbalanced = [ShaftHold(HoldCause.UNBALANCED, unbalanced_since)]
    return found + unbalanced


def past_shaft_holds(
    closed_defects: Sequence[tuple[str, date, date]], repairs: Sequence[When], checks: Sequence[BalanceCheckFacts]
) -> list[ShaftHold]:
    """The ended holds. `closed_defects` are severities, each with the days that it was found and closed."""
    found = [
        ShaftHold(HoldCause(severity), found_on, closed_on)
        for severity, found_on, closed_on in closed_defects
        if severity != Severity.LESSER
    ]
    return found + [hold for hold in _times_unbalanced(repairs, checks) if hold.until]


def last_time_unfit(past: Sequence[ShaftHold]) -> tuple[date, date] | None:
    """The first and last day of the latest run of holds that followed each other without a gap."""
    run = None
    for since, until in sorted((hold.since, hold.until) for hold in past if hold.until):
        run = (run[0], max(run[1], until)) if run and since <= run[1] else (since, until)
    return run


def _times_unbalanced(repairs: Sequence[When], checks: Sequence[BalanceCheckFacts]) -> Iterator[ShaftHold]:
    """The holds after a repair or a failed check. Only a balancing that passes ends one, not a check's wider limit."""
    steps = [(when, False) for when in repairs]
    steps += [(check.when, check.passed) for check in checks if check.is_good or not check.passed]
    since = None
    for when, is_balanced in sorted(steps):
        if not is_balanced:
            since = since or when.day
        elif since:
            yield ShaftHold(HoldCause.UNBALANCED, since, when.day)
            since = None
    if since:
        yield ShaftHold(HoldCause.UNBALANCED, since)


@dataclass(frozen=True)
class HoldPeriod:
    vehicle_id: int
    shaft_id: int | None
    """None where the cause is the whole vehicle's. For an empty place, the shaft that was there last."""
    cause: HoldCause
    since: date
    until: date | None = None
    """The day on which it ended."""
    position: str = ""
    piece: int = 1


@dataclass(frozen=True)
class FittedShaft:
    shaft_id: int
    installation: InstallationFacts
    place_given_up: bool = False


def vehicle_holds(
    layout: str,
    fitted: Iterable[FittedShaft],
    holds: Mapping[int, Sequence[ShaftHold]],
    histories: Mapping[int, ShaftHistory],
) -> Iterator[HoldPeriod]:
    """Every time that one vehicle was out of service.

    `fitted` is all that it ever carried, oldest first. `histories` are needed only after noise.
    """
    by_place = defaultdict(list)
    for each in fitted:
        by_place[each.installation.position, each.installation.piece].append(each)
    for succession in by_place.values():
        yield from _times_empty(layout, succession)
        for each in succession:
            own = list(holds.get(each.shaft_id, ()))
            if history := histories.get(each.shaft_id):
                own += [*noise_holds(history), *_noise_taken_over(each, succession, histories)]
            yield from _while_fitted(each, own)


def noise_holds(history: ShaftHistory) -> Iterator[ShaftHold]:
    """The holds of a shaft that was fitted when noise was reported. They go with it, until it passes an inspection."""
    for noise in _noises(history):
        yield ShaftHold(HoldCause.NOISE, noise.when.day, min(_days_passed(history, noise), default=None))


def up_to(period: HoldPeriod, end: date | None) -> HoldPeriod | None:
    """What is left of the period before `end`. A hold that ends on its first day leaves nothing."""
    until = min(filter(None, [period.until, end]), default=None)
    return None if until and until <= period.since else replace(period, until=until)


def _noise_taken_over(
    spare: FittedShaft, succession: Sequence[FittedShaft], histories: Mapping[int, ShaftHistory]
) -> Iterator[ShaftHold]:
    """The holds that a spare takes over from the shafts that were in its place before.

    The cause may be the vehicle's, so a swap does not end the hold. A pass by the old shaft or a new one does.
    """
    succession = [each for each in succession if each.shaft_id in histories]
    earlier = succession[: succession.index(spare)]
    heard: set[VehicleEventFacts] = set()
    for each in earlier:
        heard.update(noise for noise in _noises(histories[each.shaft_id]) if noise.reaches([each.installation]))
    for noise in heard:
        passed = []
        for each in succession:
            was_there, fitted_on = noise.reaches([each.installation]), _first_day(each.installation)
            days = _days_passed(histories[each.shaft_id], noise)
            passed += [day for day in days if was_there or noise.when.day <= fitted_on <= day]
        yield ShaftHold(HoldCause.NOISE, noise.when.day, min(passed, default=None))


def _noises(history: ShaftHistory) -> list[VehicleEventFacts]:
    return [event for event in history.events if event.kind == Incident.NOISE]


def _days_passed(history: ShaftHistory, noise: VehicleEventFacts) -> list[date]:
    return [service.day for service in history.services if noise.is_answered_by(service)]


def _times_empty(layout: str, succession: Sequence[FittedShaft]) -> Iterator[HoldPeriod]:
    for old, new in zip_longest(succession, succession[1:]):
        place = old.installation
        if place.removed and needs_a_shaft(layout, place.position, place.piece, old.place_given_up):
            empty = _period(old, ShaftHold(HoldCause.NO_SHAFT, place.removed.day))
            if period := up_to(empty, _first_day(new.installation) if new else None):
                yield period


def _while_fitted(fitted: FittedShaft, holds: Iterable[ShaftHold]) -> Iterator[HoldPeriod]:
    """The part of each hold that the shaft spent on this vehicle."""
    fitted_on, removed = _first_day(fitted.installation), fitted.installation.removed
    for hold in holds:
        since_fitting = _period(fitted, replace(hold, since=max(hold.since, fitted_on)))
        if period := up_to(since_fitting, removed.day if removed else None):
            yield period


def _period(fitted: FittedShaft, hold: ShaftHold) -> HoldPeriod:
    place = fitted.installation
    return HoldPeriod(
        place.vehicle_id, fitted.shaft_id, hold.cause, hold.since, hold.until, place.position, place.piece
    )


def _first_day(installation: InstallationFacts) -> date:
    return installation.fitted.day if installation.fitted else date.min
