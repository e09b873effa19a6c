"""Reads history and puts it through the due rules. Callers pass ids that they have scoped."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date
from functools import cache, partial

from django.db.models import Q

from catalog.choices import ServiceKind
from catalog.queries import IntervalTable
from catalog.rules.intervals import Interval
from fleet.choices import Meter
from fleet.models import Installation
from fleet.models.shafts import fitted_on
from fleet.queries.class_use import class_use
from fleet.queries.meters import meter_logs
from maintenance.choices import Severity
from maintenance.models import Defect, DueState, IntervalOverride, Service, VehicleEvent
from maintenance.models.due import meter_columns
from maintenance.rules.due import Due, due
from maintenance.rules.history import Report, ShaftHistory, Stint, Work


def derive_due_states(vehicle_ids: Collection[int], until: date = date.max) -> list[DueState]:
    """Unsaved states for the shafts on these vehicles, from the records up to `until`."""
    in_fleet = Q(vehicle__left_on=None) | Q(vehicle__left_on__gt=until)
    fitted = list(
        Installation.objects.filter(fitted_on(until), in_fleet, vehicle__in=vehicle_ids)
        .select_related("vehicle__depot", "shaft__product")
        .order_by("vehicle__key", "pk")
    )
    shaft_ids = [installation.shaft_id for installation in fitted]
    stints = read_stints(shaft_ids, until)
    hosts = {stint.vehicle_id for own in stints.values() for stint in own}
    logs = meter_logs(hosts, until)
    work_on_shaft, work_on_vehicle = read_work(shaft_ids, hosts, until)
    reports, defects = read_reports(hosts, until), _open_defects(shaft_ids, until)
    damaged = read_damage(shaft_ids)
    intervals = IntervalBook(vehicle_ids, shaft_ids)
    use_of = cache(partial(class_use, until=until))

    states = []
    for installation in fitted:
        shaft, own = installation.shaft, stints[installation.shaft_id]
        own_hosts = {stint.vehicle_id for stint in own}
        on_hosts = (work for host in own_hosts for work in work_on_vehicle[host])
        work = [*work_on_shaft[shaft.pk], *(work for work in on_hosts if work.reaches(shaft.pk, own))]
        work = [each for each in work if not any(start <= each.day < end for start, end in damaged[shaft.pk])]
        own_reports = [each for host in own_hosts for each in reports[host] if each.reaches(own)]
        history = ShaftHistory(own, work, shaft.received_on, own_reports, defects[shaft.pk])
        of_class = partial(use_of, installation.vehicle.duty_class)
        for kind in ServiceKind.values:
            if shaft.is_greasable or kind != ServiceKind.REGREASE:
                interval = intervals.of(installation, kind)
                states.append(_state(installation, kind, interval, due(history, kind, interval, logs, of_class)))
    return states


def stint_of(installation: Installation, until: date = date.max) -> Stint:
    removal = installation.removal
    return Stint(
        installation.vehicle_id,
        installation.position,
        installation.piece,
        fitted=installation.fitting,
        removed=removal if removal and removal.day <= until else None,
    )


class IntervalBook:
    """The most specific interval applies: shaft, vehicle, duty class, the shaft's maker, the table."""

    def __init__(self, vehicle_ids: Collection[int], shaft_ids: Collection[int]) -> None:
        self._table = IntervalTable()
        relevant = Q(shaft__in=shaft_ids) | Q(vehicle__in=vehicle_ids) | ~Q(duty_class="")
        self._overrides = {
            (override.kind, override.shaft_id, override.vehicle_id, override.duty_class): override.interval
            for override in IntervalOverride.objects.filter(relevant)
        }

    def of(self, installation: Installation, kind: str) -> Interval:
        duty_class = installation.vehicle.duty_class
        return (
            self._overrides.get((kind, installation.shaft_id, None, ""))
            or self._overrides.get((kind, None, installation.vehicle_id, ""))
            or self._overrides.get((kind, None, None, duty_class))
            or self._table.interval(duty_class, kind, installation.shaft.product)
        )


def read_stints(shaft_ids: Iterable[int], until: date) -> dict[int, list[Stint]]:
    stints = defaultdict(list)
    for installation in Installation.objects.filter(shaft__in=shaft_ids).exclude(installed_on__gt=until):
        stints[installation.shaft_id].append(stint_of(installation, until))
    return stints


def read_work(
    shaft_ids: Iterable[int], vehicle_ids: Iterable[int], until: date
) -> tuple[dict[int | None, list[Work]], dict[int | None, list[Work]]]:
    on_shaft: dict[int | None, list[Work]] = defaultdict(list)
    on_vehicle: dict[int | None, list[Work]] = defaultdict(list)
    subjects = Q(shaft__in=shaft_ids) | Q(shaft=None, vehicle__in=vehicle_ids)
    for service in Service.objects.filter(subjects, voided_at=None, date__lte=until).order_by().defer("notes"):
        (on_shaft[service.shaft_id] if service.shaft_id else on_vehicle[service.vehicle_id]).append(service.as_work())
    return on_shaft, on_vehicle


def read_reports(vehicle_ids: Iterable[int], until: date) -> dict[int, list[Report]]:
    reports = defaultdict(list)
    for event in VehicleEvent.objects.filter(vehicle__in=vehicle_ids, voided_at=None, date__lte=until):
        reports[event.vehicle_id].append(event.as_report())
    return reports


def _open_defects(shaft_ids: Iterable[int], until: date) -> dict[int, list[tuple[str, date]]]:
    """One that was found at a fitting or after a repair counts against the minor inspection."""
    defects = defaultdict(list)
    then_open = Defect.objects.filter(Q(closed_on=None) | Q(closed_on__gt=until), inspection__date__lte=until)
    rows = then_open.filter(inspection__shaft__in=shaft_ids).order_by()
    for pk, kind, found, deferred in rows.values_list(
        "inspection__shaft", "kind", "inspection__date", "deferred_until"
    ):
        defects[pk].append((kind if kind in ServiceKind.values else ServiceKind.MINOR.value, deferred or found))
    return defects


def read_damage(shaft_ids: Iterable[int]) -> dict[int, list[tuple[date, date]]]:
    """From each finding of damage up to its repair. Work in that time does not bring a shaft up to date."""
    spans = defaultdict(list)
    damage = Defect.objects.filter(inspection__shaft__in=shaft_ids, severity__in=(Severity.DAMAGE, Severity.TWISTED))
    for pk, found, closed in damage.order_by().values_list("inspection__shaft", "inspection__date", "closed_on"):
        spans[pk].append((found, closed or date.max))
    return spans


def _state(installation: Installation, kind: str, interval: Interval, result: Due) -> DueState:
    plan_date, governor = result.first_limit
    limits = {Meter.KM: result.km, Meter.HOURS: result.hours}
    return DueState(
        shaft=installation.shaft,
        kind=kind,
        vehicle=installation.vehicle,
        installation=installation,
        is_known=result.is_known,
        is_meter_passed=result.is_meter_passed,
        due_date=result.due_date,
        plan_date=plan_date,
        governed_by=governor or "",
        interval_km=interval.km,
        interval_months=interval.months,
        interval_hours=interval.hours,
        interval_source=interval.source,
        started_on=result.start.moment.day if result.start else None,
        started_by=result.start.cause if result.start else "",
        event_on=result.event_date,
        event=result.event.kind if result.event else "",
        **{
            column: getattr(limit, part)
            for meter, limit in limits.items()
            for part, column in meter_columns(meter).items()
        },
    )
