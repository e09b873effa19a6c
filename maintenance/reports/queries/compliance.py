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
    """Where its shaft was, or had last been."""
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
    """Those of the period at whose end it was out of service."""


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
        pasts = vehicle_replays(batch)
        found.defects.extend(_open_defects(pasts, until))
        for past in pasts:
            start, end = max(since, past.joined_on), min(until, past.vehicle.left_on or until)
            for stay in past.stays:
                work = stay.work_done(start, end)
                found.done.extend(ComplianceItem(stay.installation, verdict, each.entered_at) for each, verdict in work)
                found.open.extend(_left_open(past, stay, start, until))
            found.gaps.extend(_gaps(past, until))
            found.downtime.extend(_downtime(past, start, until))
            for day, count in counts.items():
                count.update(filter(None, [past.standing_on(day)]))
    found.tallies.extend(StatusCounts.of(day, count) for day, count in counts.items())
    found.done.sort(key=_worst_first)
    found.open.sort(key=_worst_first)
    found.downtime.sort(key=lambda each: (each.until is not None, -each.days))
    found.defects.sort(key=lambda each: (Severity.values.index(each.defect.severity), each.defect.inspection.date))
    return found


def _left_open(past: VehicleReplay, stay: InstallationReplay, since: date, until: date) -> Iterator[ComplianceItem]:
    """Taking off an overdue shaft, or selling its vehicle, does not make it compliant."""
    end = min(stay.installation.removed_on or date.max, past.vehicle.left_on or date.max)
    if end > until:
        if stay.stint.covers(until) and past.is_in_fleet(until):
            yield from (
                ComplianceItem(stay.installation, each)
                for each in stay.tasks_on(until)
                if each.standing != VehicleStatus.OK
            )
    elif end > since and stay.stint.covers(end - _DAY):
        last_work = [each for each in stay.life.history.services if each.day == end and not each.is_starting_point]
        for verdict in stay.tasks_on(end - _DAY):
            if verdict.standing == VehicleStatus.OVERDUE and not any(each.restarts(verdict.kind) for each in last_work):
                yield ComplianceItem(stay.installation, verdict, left_on=end)


def _gaps(past: VehicleReplay, day: date) -> Iterator[Gap]:
    for position in positions_of(past.vehicle.layout) if past.is_in_fleet(day) else ():
        there = [stay.stint for stay in past.stays if stay.stint.position == position]
        if not any(stint.covers(day) for stint in there):
            removals = (stint.removed.day for stint in there if stint.removed and stint.removed.day <= day)
            yield Gap(past.vehicle, position, max(removals, default=None))


def _open_defects(pasts: list[VehicleReplay], day: date) -> Iterator[OpenDefect]:
    """In the words that each vehicle's own depot may read."""
    by_depot: dict[int | None, dict[int, InstallationReplay]] = defaultdict(dict)
    for past in pasts:
        for stay in past.stays:
            if any(each.found_on <= day < each.closed_on for each in stay.life.findings) and _keeps(past, stay, day):
                by_depot[past.vehicle.depot_id][stay.installation.shaft_id] = stay
    then_open = Defect.objects.filter(Q(closed_on=None) | Q(closed_on__gt=day), inspection__date__lte=day)
    for depot_id, stays in by_depot.items():
        defects = then_open.filter(inspection__shaft__in=stays).select_related("inspection")
        for defect in defects_as_seen(defects, [depot_id] if depot_id else []):
            stay = stays[defect.inspection.shaft_id]
            yield OpenDefect(defect, stay.installation, stay.stint.covers(day))


def _keeps(past: VehicleReplay, stay: InstallationReplay, day: date) -> bool:
    """Whether the shaft was on the vehicle, or had last come off it into its depot's store."""
    if stay.stint.covers(day):
        return past.is_in_fleet(day)
    begun = [stint for stint in stay.life.history.installations if not stint.fitted or stint.fitted.day <= day]
    return begun[-1:] == [stay.stint] and stay.installation.shaft.depot_id in (None, past.vehicle.depot_id)


def _downtime(past: VehicleReplay, since: date, until: date) -> Iterator[Downtime]:
    """Holds that overlap or follow without a break are one time out of service."""
    times: list[Downtime] = []
    for hold in sorted(past.holds, key=attrgetter("since")):
        if not times or hold.since > (times[-1].until or date.max):
            times.append(Downtime(past.vehicle, hold.since, hold.until))
        elif times[-1].until:
            times[-1].until = hold.until and max(hold.until, times[-1].until)
        if hold.since <= until:
            times[-1].causes.append(hold.cause)
    for time in times:
        if time.until and time.until > until:
            time.until = None
        time.days = ((time.until or until + _DAY) - max(time.since, since)).days
        if time.days > 0:
            yield time


def _worst_first(item: ComplianceItem) -> tuple[int, int, date]:
    return VehicleStatus.values.index(item.verdict.standing), -(item.verdict.days_late or 0), item.verdict.day
