"""What keeps a shaft from running."""

from collections.abc import Sequence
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
    if since := _unbalanced_since(max(repairs, default=None), sorted(checks)) or unbalanced_since:
        found.append(Fault(HoldCause.UNBALANCED, since))
    return found


def _unbalanced_since(repair: When | None, checks: Sequence[Balancing]) -> date | None:
    """A repair or a failed check is made good only by a balancing that passes, not by a later check's wider limit."""
    since = repair.day if repair else None
    for check in checks:
        if repair and check.when < repair:
            continue
        if not check.passed:
            since = since or check.when.day
        elif check.is_good:
            since = None
    return since
