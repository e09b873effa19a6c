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
    """An installation, with its shaft's records and the intervals that apply there today."""

    installation: Installation
    facts: InstallationFacts
    records: ShaftRecords
    intervals: Intervals
    former_intervals: Sequence[tuple[date, Intervals]] = ()
    """Earlier intervals, oldest first, each with the day on which it was replaced."""

    def tasks_on(self, day: date) -> list[TaskVerdict]:
        then = next((intervals for until, intervals in self.former_intervals if day < until), self.intervals)
        return tasks_on(self.records, self.facts, then, day)

    def tasks_done(self, since: date, until: date) -> Iterator[tuple[ServiceFacts, TaskVerdict]]:
        """The tasks done in the period, each judged by the intervals of its own day."""
        for replaced_on, intervals in self.former_intervals:
            yield from tasks_done(
                self.records, self.facts, intervals, since, min(until, replaced_on - timedelta(days=1))
            )
            since = max(since, replaced_on)
        yield from tasks_done(self.records, self.facts, self.intervals, since, until)


@dataclass(frozen=True)
class VehicleReplay:
    """All that a vehicle's status on an earlier day rests on."""

    vehicle: Vehicle
    joined_on: date
    installations: Sequence[InstallationReplay]
    holds: Sequence[HoldPeriod]

    def is_in_fleet(self, day: date) -> bool:
        return day >= self.joined_on and is_in_fleet(self.vehicle, day)

    def status_on(self, day: date) -> VehicleStatus | None:
        """Its status at the end of that day. `vehicles_with_status` works out the same for today, in SQL."""
        if not self.is_in_fleet(day):
            return None
        if any(hold.since <= day < (hold.until or date.max) for hold in self.holds):
            return VehicleStatus.OUT_OF_SERVICE
        return status_on(self.vehicle, self.installations, day)


def vehicle_replays(vehicles: Collection[Vehicle]) -> list[VehicleReplay]:
    ids = [vehicle.pk for vehicle in vehicles]
    installations = installation_replays(ids)
    holds = defaultdict(list)
    for hold in hold_periods(ids):
        holds[hold.vehicle_id].append(hold)
    first_records = _first_records([vehicle.pk for vehicle in vehicles if not vehicle.in_service])
    joined = {each.pk: each.in_service or min([each.today, *first_records[each.pk]]) for each in vehicles}
    return [VehicleReplay(each, joined[each.pk], installations[each.pk], holds[each.pk]) for each in vehicles]


def installation_replays(vehicle_ids: Collection[int]) -> dict[int, list[InstallationReplay]]:
    """Every installation that the vehicles ever had, by vehicle."""
    installations = list(
        Installation.objects.filter(vehicle__in=vehicle_ids).select_related("vehicle__depot", "shaft__product")
    )
    shafts = {each.shaft_id: each.shaft for each in installations}
    histories, defects = Histories(shafts), _defects(shafts)
    book = IntervalBook(vehicle_ids, shafts, date.min)
    logs = meter_logs(histories.vehicle_ids)

    replays = defaultdict(list)
    for each in installations:
        records = ShaftRecords(histories.of(each.shaft_id, each.shaft.received_on), defects[each.shaft_id], logs)
        former = [(day, _intervals(book, each, day - timedelta(days=1))) for day in book.changes_for(each)]
        replays[each.vehicle_id].append(
            InstallationReplay(each, installation_facts(each), records, _intervals(book, each, date.max), former)
        )
    return replays


def _intervals(book: IntervalBook, installation: Installation, day: date) -> Intervals:
    kinds = kinds_for(is_greasable=installation.shaft.is_greasable)
    return {kind: book.of(installation, kind, day) for kind in kinds}


def _first_records(vehicle_ids: Collection[int]) -> dict[int, list[date]]:
    """The day on which each vehicle was entered, and those of its first record of each kind."""
    days = defaultdict(list)
    believed = Q(km_verdict=ReadingVerdict.BELIEVED) | Q(hours_verdict=ReadingVerdict.BELIEVED)
    for records, field in (
        (Reading.objects.filter(believed), "date"),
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


def status_on(vehicle: Vehicle, installations: Iterable[InstallationReplay], day: date) -> VehicleStatus | None:
    """A vehicle's status by its tasks alone, or None if it was not in the fleet."""
    if not is_in_fleet(vehicle, day):
        return None
    fitted = [installed for installed in installations if installed.facts.covers(day)]
    empty = {each.value for each in positions_of(vehicle.layout)} - {installed.facts.position for installed in fitted}
    statuses = [verdict.status for installed in fitted for verdict in installed.tasks_on(day)]
    return worst([*statuses, VehicleStatus.UNKNOWN] if empty else statuses)


def _defects(shaft_ids: Iterable[int]) -> dict[int, list[DefectFacts]]:
    defects = defaultdict(list)
    rows = Defect.objects.filter(inspection__shaft__in=shaft_ids).exclude(inspection__voided_at__isnull=False)
    fields = ("inspection__shaft", "kind", "inspection__date", "deferred_until", "closed_on")
    for pk, kind, found, deferred, closed in rows.order_by().values_list(*fields):
        defects[pk].append(DefectFacts(task_of_defect(kind), found, deferred or found, closed or date.max))
    return defects
