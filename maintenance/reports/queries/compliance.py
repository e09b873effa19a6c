"""What was done in a period, and what was left open at its end. Callers pass vehicles that they have scoped."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from operator import attrgetter

from django.db.models import Q, QuerySet

from core.database.bulk import batches
from core.jobs.progress import Progress, tracked, unwatched
from fleet.choices import Position
from fleet.models import Installation, Vehicle
from fleet.rules.layouts import positions_of
from maintenance.choices import HoldCause, Severity
from maintenance.models import Defect
from maintenance.reports.queries.replay import InstallationReplay, VehicleReplay, vehicle_replays
from maintenance.reports.queries.vehicle_status import StatusCounts
from maintenance.reports.rules.compliance import TaskVerdict, VehicleStatus
from maintenance.schedule.queries.other_depots import defects_as_seen

_DAY = timedelta(days=1)


@dataclass(frozen=True)
class ComplianceItem:
    installation: Installation
    verdict: TaskVerdict
    entered_at: datetime | None = None
    left_on: date | None = None
    """When the shaft was taken off, or its vehicle left the fleet, with this still to do."""


@dataclass(frozen=True)
class Gap:
    """A position of a vehicle's layout that had no shaft."""

    vehicle: Vehicle
    position: Position
    since: date | None


@dataclass(frozen=True)
class OpenDefect:
    defect: Defect
    installation: Installation
    """Where its shaft was fitted, or had last been."""
    is_fitted: bool


@dataclass
class Downtime:
    """An unbroken time out of service."""

    vehicle: Vehicle
    since: date
    until: date | None
    """The day on which the vehicle could run again or left the fleet, if that was within the period."""
    causes: list[HoldCause] = field(default_factory=list)
    days: int = 0
    """The days of the period at whose end it was out of service."""


@dataclass(frozen=True)
class Compliance:
    done: list[ComplianceItem]
    open: list[ComplianceItem]
    tallies: list[StatusCounts]
    gaps: list[Gap] = field(default_factory=list)
    defects: list[OpenDefect] = field(default_factory=list)
    downtime: list[Downtime] = field(default_factory=list)


def compliance(
    vehicles: QuerySet[Vehicle], since: date, until: date, tally_days: list[date], progress: Progress = unwatched
) -> Compliance:
    found = Compliance([], [], [])
    counts = {day: Counter[str]() for day in tally_days}
    for batch in tracked(list(batches(vehicles.select_related("depot"), 100)), progress):
        replays = vehicle_replays(batch)
        found.defects.extend(_open_defects(replays, until))
        for replay in replays:
            start, end = max(since, replay.joined_on), min(until, replay.vehicle.left_on or until)
            for installed in replay.installations:
                for service, verdict in installed.tasks_done(start, end):
                    found.done.append(ComplianceItem(installed.installation, verdict, service.entered_at))
                found.open.extend(_left_open(replay, installed, start, until))
            found.gaps.extend(_gaps(replay, until))
            found.downtime.extend(_downtime(replay, start, until))
            for day, count in counts.items():
                if status := replay.status_on(day):
                    count[status] += 1
    found.tallies.extend(StatusCounts.of(day, count) for day, count in counts.items())
    found.done.sort(key=_worst_first)
    found.open.sort(key=_worst_first)
    found.downtime.sort(key=lambda each: (each.until is not None, -each.days))
    found.defects.sort(key=lambda each: (Severity.values.index(each.defect.severity), each.defect.inspection.date))
    return found


def _left_open(
    replay: VehicleReplay, installed: InstallationReplay, since: date, until: date
) -> Iterator[ComplianceItem]:
    """The tasks that were overdue or unknown at the end. Taking off a shaft, or selling its vehicle, hides none."""
    end = min(installed.installation.removed_on or date.max, replay.vehicle.left_on or date.max)
    if end > until:
        if installed.facts.covers(until) and replay.is_in_fleet(until):
            for verdict in installed.tasks_on(until):
                if verdict.status != VehicleStatus.OK:
                    yield ComplianceItem(installed.installation, verdict)
    elif end > since and installed.facts.covers(end - _DAY):
        services = installed.records.history.services
        last_day = [each for each in services if each.day == end and not each.is_starting_point]
        for verdict in installed.tasks_on(end - _DAY):
            if verdict.status == VehicleStatus.OVERDUE and not any(each.restarts(verdict.kind) for each in last_day):
                yield ComplianceItem(installed.installation, verdict, left_on=end)


def _gaps(replay: VehicleReplay, day: date) -> Iterator[Gap]:
    if not replay.is_in_fleet(day):
        return
    for position in positions_of(replay.vehicle.layout):
        there = [installed.facts for installed in replay.installations if installed.facts.position == position]
        if not any(each.covers(day) for each in there):
            removals = (each.removed.day for each in there if each.removed and each.removed.day <= day)
            yield Gap(replay.vehicle, position, max(removals, default=None))


def _open_defects(replays: list[VehicleReplay], day: date) -> Iterator[OpenDefect]:
    """The defects that were open on that day, in the words that each vehicle's own depot may read."""
    by_depot: dict[int | None, dict[int, InstallationReplay]] = defaultdict(dict)
    for replay in replays:
        for installed in replay.installations:
            has_defect = any(each.found_on <= day < each.closed_on for each in installed.records.defects)
            if has_defect and _is_with_vehicle(replay, installed, day):
                by_depot[replay.vehicle.depot_id][installed.installation.shaft_id] = installed
    then_open = Defect.objects.filter(Q(closed_on=None) | Q(closed_on__gt=day), inspection__date__lte=day)
    for depot_id, by_shaft in by_depot.items():
        defects = then_open.filter(inspection__shaft__in=by_shaft).select_related("inspection")
        for defect in defects_as_seen(defects, [depot_id] if depot_id else []):
            installed = by_shaft[defect.inspection.shaft_id]
            yield OpenDefect(defect, installed.installation, installed.facts.covers(day))


def _is_with_vehicle(replay: VehicleReplay, installed: InstallationReplay, day: date) -> bool:
    """Whether the shaft was on the vehicle, or had last come off it into its depot's store."""
    if installed.facts.covers(day):
        return replay.is_in_fleet(day)
    begun = [each for each in installed.records.history.installations if not each.fitted or each.fitted.day <= day]
    return begun[-1:] == [installed.facts] and installed.installation.shaft.depot_id in (None, replay.vehicle.depot_id)


def _downtime(replay: VehicleReplay, since: date, until: date) -> Iterator[Downtime]:
    """The vehicle's times out of service. Holds that overlap or follow without a break make one."""
    times: list[Downtime] = []
    for hold in sorted(replay.holds, key=attrgetter("since")):
        if not times or hold.since > (times[-1].until or date.max):
            times.append(Downtime(replay.vehicle, hold.since, hold.until))
        elif times[-1].until:
            times[-1].until = max(hold.until, times[-1].until) if hold.until else None
        if hold.since <= until:
            times[-1].causes.append(hold.cause)
    for time in times:
        if time.until and time.until > until:
            time.until = None
        time.days = ((time.until or until + _DAY) - max(time.since, since)).days
        if time.days > 0:
            yield time


def _worst_first(item: ComplianceItem) -> tuple[int, int, date]:
    return VehicleStatus.values.index(item.verdict.status), -(item.verdict.days_late or 0), item.verdict.day
