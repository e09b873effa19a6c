"""Whether tasks were done within their limits. What cannot be told is unknown, and unknown is never on time."""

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
    """The status of a task, or of a vehicle by its worst task, worst first. Only a vehicle can be out of service."""

    OUT_OF_SERVICE = "out-of-service", _("Out of service")
    OVERDUE = "overdue", _("Overdue")
    UNKNOWN = "unknown", _("Unknown")
    OK = "ok", _("Up to date")


@dataclass(frozen=True)
class TaskVerdict:
    """One task against its limits on one day."""

    kind: str
    day: date
    status: VehicleStatus
    passed_on: date | None = None
    """When its first limit was reached, if that is past."""
    over: dict[Meter, float] = field(default_factory=dict)
    """By how much each meter had passed its limit."""
    estimated: bool = False

    @property
    def days_late(self) -> int | None:
        return (self.day - self.passed_on).days if self.passed_on else None


def worst(statuses: Iterable[VehicleStatus]) -> VehicleStatus:
    """The worst of the statuses, or unknown if there are none.

    >>> worst([VehicleStatus.OK, VehicleStatus.UNKNOWN]).value, worst([]).value
    ('unknown', 'unknown')
    """
    return min(statuses, key=VehicleStatus.values.index, default=VehicleStatus.UNKNOWN)


def share(part: int, whole: int) -> float | None:
    """A share in per cent, rounded down so that 100 means all.

    >>> share(1999, 2000), share(0, 0)
    (99.9, None)
    """
    return 1000 * part // whole / 10 if whole else None


def tasks_on(
    records: ShaftRecords, installation: InstallationFacts, intervals: Intervals, day: date
) -> list[TaskVerdict]:
    """A shaft's tasks, as the due list had them at the end of that day."""
    then = records.at_end_of(day, installation)
    verdicts = []
    for kind, interval in intervals.items():
        due = then.due(kind, interval)
        limits = _limits(due, interval)
        over = {meter: -(limit.left or 0) for meter, limit in limits.items() if limit.is_passed}
        is_checked = all(limit.left is not None for limit in limits.values())
        verdicts.append(_verdict(kind, day, due, over, is_checked, any(limits[meter].estimated for meter in over)))
    return verdicts


def tasks_done(
    records: ShaftRecords, installation: InstallationFacts, intervals: Intervals, since: date, until: date
) -> Iterator[tuple[ServiceFacts, TaskVerdict]]:
    """Each task done during the installation, with its service. Included tasks count, and starting points do not."""
    services = [each for each in records.history.services if since <= each.day <= until and not each.is_starting_point]
    for day in sorted({each.day for each in services if _installation_on(records, each.day) == installation}):
        before = records.before_services_on(day, installation)
        that_day = [each for each in services if each.day == day]
        moment = Moment(day, [each.reading_id for each in that_day])
        for kind, interval in intervals.items():
            if done := [each for each in that_day if each.restarts(kind)]:
                yield min(done, key=lambda each: each.entered_at), _judge(before, installation, kind, interval, moment)


def _installation_on(records: ShaftRecords, day: date) -> InstallationFacts | None:
    """The installation that held the shaft on that day, or else the one that ended on it."""
    there = [
        each for each in records.history.installations if each.covers(day) or (each.removed and each.removed.day == day)
    ]
    return there[-1] if there else None


def _judge(
    before: ShaftRecords, installation: InstallationFacts, kind: str, interval: Interval, moment: Moment
) -> TaskVerdict:
    """Judges a service: late only if the meter had surely passed the limit, on time only if it surely had not."""
    due = before.due(kind, interval)
    over: dict[Meter, float] = {}
    is_checked, estimated = True, False
    for meter, limit in _limits(due, interval).items():
        log = before.logs[installation.vehicle_id, meter]
        least, most = value_at(log, moment, "low"), value_at(log, moment, "high")
        if limit.due is None or not least or not most:
            is_checked = False
            if limit.is_passed:
                over[meter] = -(limit.left or 0)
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
    if due.due_date and due.due_date < day:
        passed.append(due.due_date)
    if passed:
        return TaskVerdict(kind, day, VehicleStatus.OVERDUE, min(passed), over, estimated)
    return TaskVerdict(kind, day, VehicleStatus.OK if due.start and is_checked else VehicleStatus.UNKNOWN)
