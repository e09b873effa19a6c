"""Reads whole histories, for the rules that play them back. Callers pass ids that they have scoped."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from django.db.models import Min, Q

from catalog.choices import kinds_for
from core.models import AuditEntry
from fleet.choices import ReadingVerdict
from fleet.models import Installation, Reading, Vehicle
from fleet.queries.meters import meter_logs
from fleet.rules.layouts import positions_of
from maintenance.inspections.queries.hold_periods import hold_periods
from maintenance.inspections.rules.holds import HoldPeriod
from maintenance.models import Defect, Inspection, Service, VehicleEvent
from maintenance.reports.rules.compliance import TaskVerdict, VehicleStatus, tasks_done, tasks_on, worst
from maintenance.reports.rules.replay import DefectFacts, Intervals, ShaftRecords
from maintenance.schedule.queries.histories import Histories, installation_facts, task_of_defect
from maintenance.schedule.queries.intervals import IntervalBook
from maintenance.schedule.rules.history import InstallationFacts, ServiceFacts


@dataclass(frozen=True)
class InstallationReplay:
    """An installation, with its shaft's whole life and the intervals that apply there today."""

    installation: Installation
    stint: InstallationFacts
    life: ShaftRecords
    intervals: Intervals
    former_intervals: Sequence[tuple[date, Intervals]] = ()
    """Oldest first, each with the day on which it was replaced."""

    def tasks_on(self, day: date) -> list[TaskVerdict]:
        then = next((intervals for until, intervals in self.former_intervals if day < until), self.intervals)
        return tasks_on(self.life, self.stint, then, day)

    def work_done(self, since: date, until: date) -> Iterator[tuple[ServiceFacts, TaskVerdict]]:
        """Each task is held against the intervals of its own day."""
        for replaced_on, intervals in self.former_intervals:
            yield from tasks_done(self.life, self.stint, intervals, since, min(until, replaced_on - timedelta(days=1)))
            since = max(since, replaced_on)
        yield from tasks_done(self.life, self.stint, self.intervals, since, until)


@dataclass(frozen=True)
class VehicleReplay:
    """All that a vehicle's standing on an earlier day rests on."""

    vehicle: Vehicle
    joined_on: date
    stays: Sequence[InstallationReplay]
    holds: Sequence[HoldPeriod]

    def is_in_fleet(self, day: date) -> bool:
        return day >= self.joined_on and is_in_fleet(self.vehicle, day)

    def standing_on(self, day: date) -> VehicleStatus | None:
        """At the end of that day. `maintenance.reports.queries.vehicle_status` tells the same of today, in SQL."""
        if not self.is_in_fleet(day):
            return None
        if any(hold.since <= day < (hold.until or date.max) for hold in self.holds):
            return VehicleStatus.OUT_OF_SERVICE
        return status_on(self.vehicle, self.stays, day)


def vehicle_replays(vehicles: Collection[Vehicle]) -> list[VehicleReplay]:
    ids = [vehicle.pk for vehicle in vehicles]
    stays, holds = installation_replays(ids), defaultdict(list)
    for hold in hold_periods(ids):
        holds[hold.vehicle_id].append(hold)
    first_records = _first_records([vehicle.pk for vehicle in vehicles if not vehicle.in_service])
    return [
        VehicleReplay(
            each, each.in_service or min([each.today, *first_records[each.pk]]), stays[each.pk], holds[each.pk]
        )
        for each in vehicles
    ]


def installation_replays(vehicle_ids: Collection[int]) -> dict[int, list[InstallationReplay]]:
    """By vehicle: every shaft that it ever carried."""
    installations = list(
        Installation.objects.filter(vehicle__in=vehicle_ids).select_related("vehicle__depot", "shaft__product")
    )
    shafts = {each.shaft_id: each.shaft for each in installations}
    histories, findings, book = Histories(shafts), _findings(shafts), IntervalBook(vehicle_ids, shafts, date.min)
    logs = meter_logs(histories.vehicle_ids)

    stays = defaultdict(list)
    for each in installations:
        life = ShaftRecords(histories.of(each.shaft_id, each.shaft.received_on), findings[each.shaft_id], logs)
        former = [(day, _intervals(book, each, day - timedelta(days=1))) for day in book.changes_for(each)]
        stays[each.vehicle_id].append(
            InstallationReplay(each, installation_facts(each), life, _intervals(book, each, date.max), former)
        )
    return stays


def _intervals(book: IntervalBook, installation: Installation, day: date) -> Intervals:
    kinds = kinds_for(is_greasable=installation.shaft.is_greasable)
    return {kind: book.of(installation, kind, day) for kind in kinds}


def _first_records(vehicle_ids: Collection[int]) -> dict[int, list[date]]:
    """By vehicle: the day on which it was entered, and that of its first record of each kind."""
    days = defaultdict(list)
    for records, field in (
        (
            Reading.objects.filter(Q(km_verdict=ReadingVerdict.BELIEVED) | Q(hours_verdict=ReadingVerdict.BELIEVED)),
            "date",
        ),
        (Installation.objects.all(), "installed_on"),
        (Installation.objects.all(), "removed_on"),
        (Service.objects.filter(voided_at=None), "date"),
        (Inspection.objects.filter(voided_at=None), "date"),
        (VehicleEvent.objects.filter(voided_at=None), "date"),
    ):
        dated = records.filter(vehicle__in=vehicle_ids).exclude(**{field: None}).order_by()
        for pk, day in dated.values_list("vehicle").annotate(Min(field)):
            days[pk].append(day)
    added = AuditEntry.objects.filter(subject_type="vehicle", subject_id__in=[*map(str, vehicle_ids)], action="added")
    for pk, day in added.values_list("subject_id", "at__date"):
        days[int(pk)].append(day)
    return days


def is_in_fleet(vehicle: Vehicle, day: date) -> bool:
    return (vehicle.in_service or date.min) <= day < (vehicle.left_on or date.max)


def status_on(vehicle: Vehicle, stays: Iterable[InstallationReplay], day: date) -> VehicleStatus | None:
    """By its tasks alone. None for a vehicle that was not in the fleet."""
    if not is_in_fleet(vehicle, day):
        return None
    fitted = [stay for stay in stays if stay.stint.covers(day)]
    empty = {each.value for each in positions_of(vehicle.layout)} - {stay.stint.position for stay in fitted}
    standings = [verdict.standing for stay in fitted for verdict in stay.tasks_on(day)]
    return worst([*standings, *(VehicleStatus.UNKNOWN for _position in empty)])


def _findings(shaft_ids: Iterable[int]) -> dict[int, list[DefectFacts]]:
    findings = defaultdict(list)
    rows = Defect.objects.filter(inspection__shaft__in=shaft_ids).exclude(inspection__voided_at__isnull=False)
    for pk, kind, found, deferred, closed in rows.order_by().values_list(
        "inspection__shaft", "kind", "inspection__date", "deferred_until", "closed_on"
    ):
        findings[pk].append(DefectFacts(task_of_defect(kind), found, deferred or found, closed or date.max))
    return findings
