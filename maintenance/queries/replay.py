"""Reads whole histories, for the rules that play them back. Callers pass ids that they have scoped."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import date

from catalog.choices import ServiceKind
from fleet.models import Installation, Vehicle
from fleet.queries.meters import meter_logs
from fleet.rules.layouts import positions_of
from maintenance.models import Defect
from maintenance.queries.histories import Histories, stint_of, task_of_defect
from maintenance.queries.intervals import IntervalBook
from maintenance.rules.compliance import Standing, Verdict, tasks_on, worst
from maintenance.rules.history import Stint
from maintenance.rules.replay import Finding, Intervals, Life


@dataclass(frozen=True)
class Stay:
    """An installation, with its shaft's whole life and the intervals that apply there today."""

    installation: Installation
    stint: Stint
    life: Life
    intervals: Intervals

    def tasks_on(self, day: date) -> list[Verdict]:
        return tasks_on(self.life, self.stint, self.intervals, day)


def stays_on(vehicle_ids: Collection[int]) -> dict[int, list[Stay]]:
    """By vehicle: every shaft that it ever carried."""
    installations = list(
        Installation.objects.filter(vehicle__in=vehicle_ids).select_related("vehicle__depot", "shaft__product")
    )
    shafts = {each.shaft_id: each.shaft for each in installations}
    histories, findings, table = Histories(shafts), _findings(shafts), IntervalBook(vehicle_ids, shafts)
    logs = meter_logs(histories.hosts)

    stays = defaultdict(list)
    for installation in installations:
        shaft = installation.shaft
        life = Life(histories.of(shaft.pk, shaft.received_on), findings[shaft.pk], logs)
        kinds = [kind for kind in ServiceKind.values if shaft.is_greasable or kind != ServiceKind.REGREASE]
        intervals = {kind: table.of(installation, kind) for kind in kinds}
        stays[installation.vehicle_id].append(Stay(installation, stint_of(installation), life, intervals))
    return stays


def is_in_fleet(vehicle: Vehicle, day: date) -> bool:
    return (vehicle.in_service or date.min) <= day < (vehicle.left_on or date.max)


def standing_on(vehicle: Vehicle, stays: Iterable[Stay], day: date) -> Standing | None:
    """None for a vehicle that was not in the fleet. `maintenance.queries.standing` tells the same of today, in SQL."""
    if not is_in_fleet(vehicle, day):
        return None
    fitted = [stay for stay in stays if stay.stint.covers(day)]
    empty = {each.value for each in positions_of(vehicle.layout)} - {stay.stint.position for stay in fitted}
    standings = [verdict.standing for stay in fitted for verdict in stay.tasks_on(day)]
    return worst([*standings, *(Standing.UNKNOWN for _position in empty)])


def _findings(shaft_ids: Iterable[int]) -> dict[int, list[Finding]]:
    findings = defaultdict(list)
    rows = Defect.objects.filter(inspection__shaft__in=shaft_ids).exclude(inspection__voided_at__isnull=False)
    for pk, kind, found, deferred, closed in rows.order_by().values_list(
        "inspection__shaft", "kind", "inspection__date", "deferred_until", "closed_on"
    ):
        findings[pk].append(Finding(task_of_defect(kind), found, deferred or found, closed or date.max))
    return findings
