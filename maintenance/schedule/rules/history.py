"""What has happened to one shaft, and when each of its clocks last started."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from catalog.choices import ServiceKind, included_in
from fleet.rules.estimates import Moment
from maintenance.choices import ClockStart, EventKind, Incident

MONTHS_IN_STORE = 6
_END_OF_TIME = datetime.max.replace(tzinfo=UTC)


class When(NamedTuple):
    """Records of one day follow each other in the order of their entry."""

    day: date
    entered_at: datetime


@dataclass(frozen=True)
class InstallationFacts:
    """An installation. Without `fitted` it counts as always fitted."""

    vehicle_id: int
    position: str
    piece: int
    fitted: Moment | None
    removed: Moment | None = None

    def covers(self, day: date) -> bool:
        return (not self.fitted or self.fitted.day <= day) and (not self.removed or day < self.removed.day)


@dataclass(frozen=True)
class ServiceFacts:
    """A service: of one shaft, of whatever was at one place on a vehicle, or of all the vehicle's shafts."""

    kind: str
    day: date
    shaft_id: int | None = None
    vehicle_id: int | None = None
    position: str = ""
    piece: int = 1
    reading_id: int | None = None
    is_starting_point: bool = False
    has_checklist: bool = False
    entered_at: datetime = _END_OF_TIME

    def reaches(self, shaft_id: int, stints: Sequence[InstallationFacts]) -> bool:
        if self.shaft_id:
            return self.shaft_id == shaft_id
        return any(
            stint.vehicle_id == self.vehicle_id
            and stint.covers(self.day)
            and (not self.position or (self.position, self.piece) == (stint.position, stint.piece))
            for stint in stints
        )

    def restarts(self, kind: str) -> bool:
        # A starting point is only an estimate, and must not hide what is known of the other clocks.
        return self.kind == kind or (kind in included_in(self.kind) and not self.is_starting_point)


@dataclass(frozen=True)
class VehicleEventFacts:
    """An incident of a vehicle."""

    kind: Incident
    vehicle_id: int
    when: When

    def reaches(self, stints: Sequence[InstallationFacts]) -> bool:
        """On the day of a swap it may have happened to either shaft, so it reaches both."""
        day, ours = self.when.day, (stint for stint in stints if stint.vehicle_id == self.vehicle_id)
        return any(stint.covers(day) or (stint.removed and stint.removed.day == day) for stint in ours)

    def is_answered_by(self, work: ServiceFacts) -> bool:
        is_later = When(work.day, work.entered_at) >= self.when
        is_proof = work.has_checklist if self.kind == Incident.NOISE else not work.is_starting_point
        return is_later and is_proof and work.restarts(self.kind.calls_for)


@dataclass(frozen=True)
class ShaftHistory:
    installations: Sequence[InstallationFacts]
    """Oldest first. The last is where the shaft is now."""
    services: Sequence[ServiceFacts] = ()
    received_on: date | None = None
    events: Sequence[VehicleEventFacts] = ()
    open_defects: Sequence[tuple[str, date]] = ()
    """The task that each belongs to, and the day by which it is to be put right."""


@dataclass(frozen=True)
class Start:
    moment: Moment
    cause: ClockStart


@dataclass(frozen=True)
class Event:
    day: date
    kind: EventKind


@lru_cache(50_000)  # The same few thousand sums come again and again, and relativedelta is slow.
def add_months(day: date, months: int) -> date:
    """Keeps the day, or takes the month's last.

    >>> add_months(date(2025, 8, 31), 6)
    datetime.date(2026, 2, 28)
    """
    return day + relativedelta(months=months)


def clock_start(history: ShaftHistory, kind: str) -> Start | None:
    first_fitting = history.installations[0].fitted
    restarts = [work for work in history.services if work.restarts(kind)]
    last_day = max((work.day for work in restarts), default=None)
    if last_day is None or (first_fitting and last_day < first_fitting.day):
        return Start(first_fitting, ClockStart.FITTING) if first_fitting else None
    that_day = [work for work in restarts if work.day == last_day]
    done = {work.kind for work in that_day if not work.is_starting_point}
    cause = kind if kind in done else min(done, default=ClockStart.STARTING_POINT)
    return Start(Moment(last_day, [work.reading_id for work in that_day]), ClockStart(cause))


def open_event(history: ShaftHistory, kind: str) -> Event | None:
    """The earliest event that calls for this task and has not had it."""
    events = [Event(day, EventKind.DEFECT) for task, day in history.open_defects if task == kind]
    events += [
        Event(report.when.day, EventKind(report.kind))
        for report in history.events
        if report.kind.calls_for == kind and not any(map(report.is_answered_by, history.services))
    ]
    if kind == ServiceKind.REGREASE and (storage := _long_storage(history)):
        events.append(storage)
    return min(events, key=lambda event: event.day, default=None)


def _long_storage(history: ShaftHistory) -> Event | None:
    shelf_times = [(history.received_on, history.installations[0].fitted)]
    shelf_times += [
        (before.removed.day if before.removed else None, after.fitted)
        for before, after in pairwise(history.installations)
    ]
    last_greased = max((work.day for work in history.services if work.restarts(ServiceKind.REGREASE)), default=date.min)
    for since, fitted in shelf_times:
        if since and fitted and fitted.day > max(add_months(since, MONTHS_IN_STORE), last_greased):
            return Event(fitted.day, EventKind.LONG_STORAGE)
    return None
