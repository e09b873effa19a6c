"""Stores what follows from findings: which defects are closed, and which vehicles are out of service."""

from collections.abc import Collection, Iterator
from datetime import date

from django.db.models import F, OuterRef, Q, Subquery

from core import audit
from fleet.models import Installation, Shaft, Vehicle
from maintenance.choices import Closure, Outcome, Severity
from maintenance.inspections.queries.hold_periods import hold_periods
from maintenance.inspections.rules.holds import HoldPeriod
from maintenance.models import Defect, Hold, Inspection, Service
from maintenance.schedule.services.records import SCHEDULE

_HOLD_COLUMNS = ("vehicle_id", "shaft_id", "cause", "since", "position", "piece")


def pass_on_inspections(vehicle_ids: Collection[int]) -> None:
    """What was found on an unidentified shaft belongs to whichever shaft turns out to have been in its place."""
    # One that was fitted on the day itself is the spare that replaced it.
    there = Installation.objects.filter(
        Q(installed_on=None) | Q(installed_on__lt=OuterRef("date")),
        Q(removed_on=None) | Q(removed_on__gte=OuterRef("date")),
        vehicle=OuterRef("vehicle"),
        position=OuterRef("position"),
        piece=OuterRef("piece"),
    )
    unidentified = Inspection.objects.filter(vehicle__in=vehicle_ids, particulars__serial=None)
    placed = unidentified.annotate(owner=Subquery(there.values("shaft")[:1])).filter(owner__isnull=False)
    for inspection in placed.exclude(owner=F("shaft")):
        audit.save(SCHEDULE, "passed on", inspection, {"shaft": Shaft.objects.get(pk=inspection.owner)})


def place_services(vehicle_ids: Collection[int]) -> None:
    """A shaft's service belongs to the vehicle that carried it, though the fitting was entered or corrected later."""
    carrier = Installation.objects.filter(
        Q(installed_on=None) | Q(installed_on__lt=OuterRef("date")),
        Q(removed_on=None) | Q(removed_on__gt=OuterRef("date")),
        shaft=OuterRef("shaft"),
    )
    shafts = Installation.objects.filter(vehicle__in=vehicle_ids).values("shaft")
    services = Service.objects.filter(shaft__in=shafts, voided_at=None).order_by()
    placed = services.annotate(host=Subquery(carrier.values("vehicle")[:1])).filter(host__isnull=False)
    for service in placed.exclude(vehicle=F("host")):
        # A checklist or a meter value names its vehicle for certain. Asked in SQL, that leads SQLite to a bad index.
        if not service.inspection_id and not service.reading_id:
            audit.save(SCHEDULE, "passed on", service, {"vehicle": Vehicle.objects.get(pk=service.host)})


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
    """One row for each present cause, from the first day on which it applied."""
    wanted: dict[tuple[object, ...], HoldPeriod] = {}
    for period in sorted(hold_periods(vehicle_ids), key=lambda each: (each.vehicle_id, each.since, each.cause)):
        if not period.until:
            wanted.setdefault((period.vehicle_id, period.shaft_id, period.cause, period.position, period.piece), period)
    lifted = []
    for hold in Hold.objects.filter(vehicle__in=vehicle_ids).order_by():
        key = (hold.vehicle_id, hold.shaft_id, hold.cause, hold.position, hold.piece)
        if key in wanted and wanted[key].since == hold.since:
            del wanted[key]
        else:
            lifted.append(hold.pk)
    if lifted:
        Hold.objects.filter(pk__in=lifted).delete()
    Hold.objects.bulk_create(Hold(**{name: getattr(each, name) for name in _HOLD_COLUMNS}) for each in wanted.values())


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
            if outcomes & {Outcome.PASS, Outcome.WARN} and not _is_second_opinion(later, found):
                yield later.date, Closure.PASSED


def _is_second_opinion(later: Inspection, found: Inspection) -> bool:
    """A colleague's checklist for the same job may have been filled in before the finding, and mends nothing."""
    is_same_job = later.date == found.date or (later.order_id is not None and later.order_id == found.order_id)
    return is_same_job and later.signed_by != found.signed_by
