"""Stores what follows from findings: which defects are closed, and which vehicles are out of service."""

from collections.abc import Collection, Iterator
from datetime import date

from django.db.models import Exists, Min, OuterRef, Q, QuerySet

from core import audit
from fleet.models import Installation
from maintenance.choices import Closure, HoldCause, Incident, Outcome, Severity
from maintenance.models import Defect, Hold, Inspection, Service, VehicleEvent, WorkOrder
from maintenance.queries.condition import faults_of
from maintenance.queries.histories import stint_of
from maintenance.services.orders import SCHEDULE
from sizing.queries import unfinished


def pass_on_inspections(vehicle_ids: Collection[int]) -> None:
    """What was found on an unidentified shaft belongs to the real one that turns out to have been in its place."""
    of_stand_ins = Inspection.objects.filter(vehicle__in=vehicle_ids, shaft__serial=None)
    for inspection in of_stand_ins.exclude(
        Exists(Installation.objects.filter(shaft=OuterRef("shaft"), removed_on=None))
    ):
        # One fitted on the day itself is the spare that replaced it.
        there = Installation.objects.filter(
            Q(installed_on=None) | Q(installed_on__lt=inspection.date),
            Q(removed_on=None) | Q(removed_on__gte=inspection.date),
            vehicle=inspection.vehicle,
            position=inspection.position,
            piece=inspection.piece,
            shaft__serial__isnull=False,
        )
        if real := there.first():
            audit.save(SCHEDULE, "passed on", inspection, {"shaft": real.shaft})


def close_defects(shaft_ids: Collection[int]) -> None:
    defects = Defect.objects.filter(inspection__shaft__in=shaft_ids).select_related("inspection__shaft")
    for defect in defects.prefetch_related("inspection__shaft__repairs", "inspection__shaft__inspections"):
        closed_on, closure = min(_closures(defect), default=(None, ""))
        if (closed_on, closure) != (defect.closed_on, defect.closure):
            Defect.objects.filter(pk=defect.pk).update(closed_on=closed_on, closure=closure)


def shafts_with_defects(vehicle_ids: Collection[int]) -> set[int]:
    hosted = Q(inspection__vehicle__in=vehicle_ids) | Q(inspection__shaft__installations__vehicle__in=vehicle_ids)
    return set(Defect.objects.filter(hosted).order_by().values_list("inspection__shaft", flat=True))


def refresh_holds(vehicle_ids: Collection[int]) -> None:
    stays = Installation.objects.filter(vehicle__in=vehicle_ids, vehicle__left_on=None)
    wanted = {*_shaft_holds(stays), *_noise_holds(stays), *_conversion_holds(vehicle_ids)}
    stored = Hold.objects.filter(vehicle__in=vehicle_ids)
    kept = {tuple(row): pk for pk, *row in stored.values_list("pk", "vehicle", "shaft", "cause", "since")}
    if lifted := [pk for row, pk in kept.items() if row not in wanted]:
        stored.filter(pk__in=lifted).delete()
    Hold.objects.bulk_create(
        Hold(vehicle_id=vehicle, shaft_id=shaft, cause=cause, since=since)
        for vehicle, shaft, cause, since in sorted(
            wanted - kept.keys(), key=lambda row: (row[0], row[1] or 0, *row[2:])
        )
    )


def _closures(defect: Defect) -> Iterator[tuple[date, str]]:
    found, shaft = defect.inspection, defect.shaft
    if found.voided_at:
        yield found.date, Closure.VOIDED
        return
    if defect.mended_on:
        yield defect.mended_on, Closure.MENDED
    if shaft.scrapped_on:
        yield shaft.scrapped_on, Closure.SCRAPPED
    if shaft.serial is None and not shaft.installation:
        last_stay = shaft.installations.last()
        yield (last_stay.removed_on if last_stay else None) or found.date, Closure.REPLACED
    if defect.severity == Severity.DAMAGE:
        repairs = (each for each in shaft.repairs.all() if not each.voided_at)
        yield from ((repair.date, Closure.REPAIRED) for repair in repairs if repair.when > found.when)
    elif defect.severity != Severity.TWISTED:
        for later in (each for each in shaft.inspections.all() if not each.voided_at and each.when > found.when):
            outcomes = {result.outcome for result in later.results if result.item == defect.item}
            if outcomes & {Outcome.PASS, Outcome.WARN}:
                yield later.date, Closure.PASSED


_HoldRow = tuple[int, int | None, str, date]


def _conversion_holds(vehicle_ids: Collection[int]) -> Iterator[_HoldRow]:
    started = unfinished().filter(vehicle__in=vehicle_ids, vehicle__left_on=None).order_by()
    for vehicle_id, since in started.values_list("vehicle").annotate(Min("started_on")):
        yield vehicle_id, None, HoldCause.CONVERSION.value, since


def _shaft_holds(stays: QuerySet[Installation]) -> Iterator[_HoldRow]:
    rows = stays.values_list("vehicle", "position", "piece", "shaft", "removed_on")
    last_in_place = {row[:3]: row[3:] for row in rows}
    faults = faults_of([shaft_id for shaft_id, _removed_on in last_in_place.values()])
    emptied = [shaft_id for shaft_id, removed_on in last_in_place.values() if removed_on]
    sent_for_repair = set(WorkOrder.objects.filter(repair_of__in=emptied).values_list("vehicle", "repair_of"))
    for (vehicle_id, _position, _piece), (shaft_id, removed_on) in last_in_place.items():
        if not removed_on:
            yield from ((vehicle_id, shaft_id, fault.cause.value, fault.since) for fault in faults.get(shaft_id, []))
        elif (vehicle_id, shaft_id) in sent_for_repair:
            yield vehicle_id, shaft_id, HoldCause.NO_SHAFT.value, removed_on


def _noise_holds(stays: QuerySet[Installation]) -> Iterator[_HoldRow]:
    """Each place that held a shaft at the time needs its minor inspection, whichever shaft is there by then."""
    for event in VehicleEvent.objects.filter(vehicle__in=stays.values("vehicle"), kind=Incident.NOISE, voided_at=None):
        report, own = event.as_report(), [stay for stay in stays if stay.vehicle_id == event.vehicle_id]
        services = Service.objects.filter(vehicle=event.vehicle_id, date__gte=event.date, voided_at=None)
        answers = list(filter(report.is_answered_by, (service.as_work() for service in services)))
        for fitted in (stay for stay in own if not stay.removed_on):
            here = {stay: [stint_of(stay)] for stay in own if stay.place_order == fitted.place_order}
            is_answered = any(work.reaches(stay.shaft_id, stints) for work in answers for stay, stints in here.items())
            if any(map(report.reaches, here.values())) and not is_answered:
                yield event.vehicle_id, fitted.shaft_id, HoldCause.NOISE.value, event.date
