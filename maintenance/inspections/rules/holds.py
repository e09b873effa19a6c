"""What keeps a shaft from running.

When a vehicle was out of service, and why. The present is the part of that which has not ended.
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
    """Worst first. `open_defects` are severities, each with the day on which it was found."""
    found = []
    for severity in (Severity.TWISTED, Severity.DAMAGE, Severity.URGENT):
        if days := [day for each, day in open_defects if each == severity]:
            found.append(ShaftHold(HoldCause(severity), min(days)))
    unbalanced = [fault for fault in _times_unbalanced(repairs, checks) if not fault.until]
    if unbalanced_since and not unbalanced:
        unbalanced = [ShaftHold(HoldCause.UNBALANCED, unbalanced_since)]
    return found + unbalanced


def past_shaft_holds(
    closed_defects: Sequence[tuple[str, date, date]], repairs: Sequence[When], checks: Sequence[BalanceCheckFacts]
) -> list[ShaftHold]:
    """`closed_defects` are severities, each with the days on which it was found and closed."""
    found = [
        ShaftHold(HoldCause(severity), found_on, closed_on)
        for severity, found_on, closed_on in closed_defects
        if severity != Severity.LESSER
    ]
    return found + [fault for fault in _times_unbalanced(repairs, checks) if fault.until]


def last_time_unfit(past: Sequence[ShaftHold]) -> tuple[date, date] | None:
    """The first and last day of the latest run of faults that followed each other without a gap."""
    run = None
    for since, until in sorted((fault.since, fault.until) for fault in past if fault.until):
        run = (run[0], max(run[1], until)) if run and since <= run[1] else (since, until)
    return run


def _times_unbalanced(repairs: Sequence[When], checks: Sequence[BalanceCheckFacts]) -> Iterator[ShaftHold]:
    """A repair or a failed check is made good only by a balancing that passes, not by a later check's wider limit."""
    upsets = [*repairs, *(check.when for check in checks if not check.passed)]
    steps = [(when, False) for when in upsets] + [(check.when, True) for check in checks if check.is_good]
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
    stint: InstallationFacts
    place_given_up: bool = False


def vehicle_holds(
    layout: str,
    fitted: Iterable[FittedShaft],
    faults: Mapping[int, Sequence[ShaftHold]],
    histories: Mapping[int, ShaftHistory],
) -> Iterator[HoldPeriod]:
    """`fitted` is all that one vehicle ever carried, oldest first. `histories` are needed only after noise."""
    by_place = defaultdict(list)
    for each in fitted:
        by_place[each.stint.position, each.stint.piece].append(each)
    for succession in by_place.values():
        yield from _times_empty(layout, succession)
        for each in succession:
            own = list(faults.get(each.shaft_id, ()))
            if history := histories.get(each.shaft_id):
                own += [*noise_holds(history), *_noise_taken_over(each, succession, histories)]
            yield from _while_fitted(each, own)


def noise_holds(history: ShaftHistory) -> Iterator[ShaftHold]:
    """A shaft that was fitted when noise was reported must not run, on any vehicle, until it passes."""
    for noise in _noises(history):
        yield ShaftHold(HoldCause.NOISE, noise.when.day, min(_days_passed(history, noise), default=None))


def up_to(period: HoldPeriod, end: date | None) -> HoldPeriod | None:
    """What is left of the period before `end`. A hold that ends on its first day leaves nothing."""
    until = min(filter(None, [period.until, end]), default=None)
    return None if until and until <= period.since else replace(period, until=until)


def _noise_taken_over(
    spare: FittedShaft, succession: Sequence[FittedShaft], histories: Mapping[int, ShaftHistory]
) -> Iterator[ShaftHold]:
    """The cause may be the vehicle's, so a swap does not end the hold. A pass by the old shaft or a new one does."""
    succession = [each for each in succession if each.shaft_id in histories]
    earlier = succession[: succession.index(spare)]
    heard = {noise for each in earlier for noise in _noises(histories[each.shaft_id]) if noise.reaches([each.stint])}
    for noise in heard:
        passed = [
            day
            for each in succession
            for day in _days_passed(histories[each.shaft_id], noise)
            if noise.reaches([each.stint]) or noise.when.day <= _first_day(each.stint) <= day
        ]
        yield ShaftHold(HoldCause.NOISE, noise.when.day, min(passed, default=None))


def _noises(history: ShaftHistory) -> list[VehicleEventFacts]:
    return [report for report in history.events if report.kind == Incident.NOISE]


def _days_passed(history: ShaftHistory, noise: VehicleEventFacts) -> list[date]:
    return [work.day for work in history.services if noise.is_answered_by(work)]


def _times_empty(layout: str, succession: Sequence[FittedShaft]) -> Iterator[HoldPeriod]:
    for old, new in zip_longest(succession, succession[1:]):
        stint = old.stint
        if stint.removed and needs_a_shaft(layout, stint.position, stint.piece, old.place_given_up):
            empty = _period(old, ShaftHold(HoldCause.NO_SHAFT, stint.removed.day))
            yield from filter(None, [up_to(empty, _first_day(new.stint) if new else None)])


def _while_fitted(fitted: FittedShaft, faults: Iterable[ShaftHold]) -> Iterator[HoldPeriod]:
    stint = fitted.stint
    periods = (_period(fitted, replace(fault, since=max(fault.since, _first_day(stint)))) for fault in faults)
    return filter(None, (up_to(period, stint.removed.day if stint.removed else None) for period in periods))


def _period(fitted: FittedShaft, fault: ShaftHold) -> HoldPeriod:
    stint = fitted.stint
    return HoldPeriod(
        stint.vehicle_id, fitted.shaft_id, fault.cause, fault.since, fault.until, stint.position, stint.piece
    )


def _first_day(stint: InstallationFacts) -> date:
    return stint.fitted.day if stint.fitted else date.min
