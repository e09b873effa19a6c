"""Whether work kept to its limits. What cannot be told is unknown, and unknown is never on time."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date

from django.db import models
from django.utils.translation import gettext_lazy as _

from catalog.rules.intervals import Interval
from fleet.choices import Meter
from fleet.rules.estimates import Moment, value_at
from maintenance.reports.rules.replay import Intervals, ShaftRecords
from maintenance.schedule.rules.due import Due, MeterLimit
from maintenance.schedule.rules.history import InstallationFacts, ServiceFacts


class VehicleStatus(models.TextChoices):
    """Of a task, or of a vehicle by its worst task. Worst first. Only a vehicle can be out of service."""

    OUT_OF_SERVICE = "out-of-service", _("Out of service")
    OVERDUE = "overdue", _("Overdue")
    UNKNOWN = "unknown", _("Unknown")
    OK = "ok", _("Up to date")


@dataclass(frozen=True)
class TaskVerdict:
    """One task against its limits on one day."""

    kind: str
    day: date
    standing: VehicleStatus
    passed_on: date | None = None
    """When its first limit was reached, if that is past."""
    over: dict[Meter, float] = field(default_factory=dict)
    estimated: bool = False

    @property
    def days_late(self) -> int | None:
        return (self.day - self.passed_on).days if self.passed_on else None


def worst(standings: Iterable[VehicleStatus]) -> VehicleStatus:
    """With no task at all, nothing is known.

    >>> worst([VehicleStatus.OK, VehicleStatus.UNKNOWN]).value, worst([]).value
    ('unknown', 'unknown')
    """
    return min(standings, key=VehicleStatus.values.index, default=VehicleStatus.UNKNOWN)


def share(part: int, whole: int) -> float | None:
    """In per cent, rounded down so that 100 means all.

    >>> share(1999, 2000), share(0, 0)
    (99.9, None)
    """
    return 1000 * part // whole / 10 if whole else None


def tasks_on(life: ShaftRecords, stint: InstallationFacts, intervals: Intervals, day: date) -> list[TaskVerdict]:
    """As the due list had them at the end of that day."""
    then = life.at_end_of(day, stint)
    verdicts = []
    for kind, interval in intervals.items():
        due = then.due(kind, interval)
        limits = _limits(due, interval)
        over = {meter: -(limit.left or 0) for meter, limit in limits.items() if limit.is_passed}
        is_checked = all(limit.left is not None for limit in limits.values())
        verdicts.append(_verdict(kind, day, due, over, is_checked, any(limits[meter].estimated for meter in over)))
    return verdicts


def tasks_done(
    life: ShaftRecords, stint: InstallationFacts, intervals: Intervals, since: date, until: date
) -> Iterator[tuple[ServiceFacts, TaskVerdict]]:
    """Each task that was done during the stint. A major inspection does all three; a starting point does none."""
    ours = [work for work in life.history.services if since <= work.day <= until and not work.is_starting_point]
    for day in sorted({work.day for work in ours if _stint_of_work(life, work.day) == stint}):
        before = life.before_work_on(day, stint)
        that_day = [work for work in ours if work.day == day]
        moment = Moment(day, [work.reading_id for work in that_day])
        for kind, interval in intervals.items():
            if done := [work for work in that_day if work.restarts(kind)]:
                yield min(done, key=lambda work: work.entered_at), _judge(before, stint, kind, interval, moment)


def _stint_of_work(life: ShaftRecords, day: date) -> InstallationFacts | None:
    """Where the shaft was fitted, or else what it was taken off that day."""
    there = [
        each for each in life.history.installations if each.covers(day) or (each.removed and each.removed.day == day)
    ]
    return there[-1] if there else None


def _judge(
    before: ShaftRecords, stint: InstallationFacts, kind: str, interval: Interval, moment: Moment
) -> TaskVerdict:
    """Late only if the meter had surely passed the limit, and on time only if it surely had not."""
    due = before.due(kind, interval)
    over: dict[Meter, float] = {}
    is_checked, estimated = True, False
    for meter, limit in _limits(due, interval).items():
        log = before.logs[stint.vehicle_id, meter]
        least, most = value_at(log, moment, "low"), value_at(log, moment, "high")
        if limit.due is None or not least or not most:
            is_checked = False
            over |= {meter: -(limit.left or 0)} if limit.is_passed else {}
        elif least.value > limit.due and not limit.assumed_per_day:
            over[meter] = round(least.value - limit.due, 2)
            estimated |= least.estimated or limit.estimated
        elif most.value > limit.due:
            is_checked = False
    return _verdict(kind, moment.day, due, over, is_checked, estimated)


def _limits(due: Due, interval: Interval) -> dict[Meter, MeterLimit]:
    return {meter: getattr(due, meter) for meter in Meter if due.start and getattr(interval, meter)}


def _verdict(
    kind: str, day: date, due: Due, over: dict[Meter, float], is_checked: bool, estimated: bool
) -> TaskVerdict:
    passed = [min(getattr(due, meter).forecast_date or day, day) for meter in over]
    passed += [due.due_date] if due.due_date and due.due_date < day else []
    if passed:
        return TaskVerdict(kind, day, VehicleStatus.OVERDUE, min(passed), over, estimated)
    return TaskVerdict(kind, day, VehicleStatus.OK if due.start and is_checked else VehicleStatus.UNKNOWN)
