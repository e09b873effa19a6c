"""What keeps a shaft from running."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import NamedTuple

from maintenance.choices import HoldCause, Purpose, Severity


class When(NamedTuple):
    """Records of one day follow each other in the order of their entry."""

    day: date
    entered_at: datetime


@dataclass(frozen=True, order=True)
class Balancing:
    when: When
    purpose: str
    passed: bool

    @property
    def is_good(self) -> bool:
        return self.passed and self.purpose == Purpose.BALANCING


@dataclass(frozen=True)
class Fault:
    cause: HoldCause
    since: date
    until: date | None = None
    """The day on which it ended."""


def faults(
    open_defects: Sequence[tuple[str, date]],
    repairs: Sequence[When],
    checks: Sequence[Balancing],
    unbalanced_since: date | None = None,
) -> list[Fault]:
    """Worst first. `open_defects` are severities, each with the day on which it was found."""
    found = []
    for severity in (Severity.TWISTED, Severity.DAMAGE, Severity.URGENT):
        if days := [day for each, day in open_defects if each == severity]:
            found.append(Fault(HoldCause(severity), min(days)))
    unbalanced = [fault for fault in _times_unbalanced(repairs, checks) if not fault.until]
    if unbalanced_since and not unbalanced:
        unbalanced = [Fault(HoldCause.UNBALANCED, unbalanced_since)]
    return found + unbalanced


def past_faults(
    closed_defects: Sequence[tuple[str, date, date]], repairs: Sequence[When], checks: Sequence[Balancing]
) -> list[Fault]:
    """`closed_defects` are severities, each with the days on which it was found and closed."""
    found = [
        Fault(HoldCause(severity), found_on, closed_on)
        for severity, found_on, closed_on in closed_defects
        if severity != Severity.LESSER
    ]
    return found + [fault for fault in _times_unbalanced(repairs, checks) if fault.until]


def last_time_unfit(past: Sequence[Fault]) -> tuple[date, date] | None:
    """The first and last day of the latest run of faults that followed each other without a gap."""
    run = None
    for since, until in sorted((fault.since, fault.until) for fault in past if fault.until):
        run = (run[0], max(run[1], until)) if run and since <= run[1] else (since, until)
    return run


def _times_unbalanced(repairs: Sequence[When], checks: Sequence[Balancing]) -> Iterator[Fault]:
    """A repair or a failed check is made good only by a balancing that passes, not by a later check's wider limit."""
    upsets = [*repairs, *(check.when for check in checks if not check.passed)]
    steps = [(when, False) for when in upsets] + [(check.when, True) for check in checks if check.is_good]
    since = None
    for when, is_balanced in sorted(steps):
        if not is_balanced:
            since = since or when.day
        elif since:
            yield Fault(HoldCause.UNBALANCED, since, when.day)
            since = None
    if since:
        yield Fault(HoldCause.UNBALANCED, since)
