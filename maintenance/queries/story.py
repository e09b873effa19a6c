"""All that has happened to one shaft, on whatever vehicle, newest first."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime
from operator import attrgetter
from typing import Any

from django.db.models import Model
from django.utils.translation import gettext as _

from core.permissions import Actor
from fleet import queries as fleet
from fleet.models import Installation, Shaft, Vehicle
from maintenance.meters import meters_in_words
from maintenance.models import VehicleEvent
from maintenance.queries.histories import stint_of
from maintenance.queries.records import services_of_shaft


@dataclass(frozen=True)
class Chapter:
    """Of another depot's vehicle it tells what happened and when, and no more."""

    day: date
    what: str
    vehicle: Vehicle | None = None
    record: Model | None = None
    details: str = ""
    outcome: str = ""
    voided: bool = False
    entered_at: datetime | None = None


def story_of(actor: Actor, shaft: Shaft) -> list[Chapter]:
    ours = set(fleet.vehicles(actor).filter(installations__shaft=shaft))
    chapters = [
        each
        if each.vehicle in (None, *ours)
        else replace(each, vehicle=None, record=None, details=_("At another depot"))
        for each in _chapters(shaft)
    ]
    # Records of one day keep their places among fittings and removals, and follow each other as they were entered.
    records = iter(sorted((each for each in chapters if each.entered_at), key=attrgetter("day", "entered_at")))
    by_day = sorted(chapters, key=attrgetter("day"))
    return [next(records) if each.entered_at else each for each in by_day][::-1]


def _chapters(shaft: Shaft) -> Iterator[Chapter]:
    """Within one day, in the order in which such things follow each other."""
    stays = list(shaft.installations.all())
    fitting_days = {stay.installed_on for stay in stays}
    removals = [Chapter(stay.removed_on, _("Removed"), stay.vehicle) for stay in stays if stay.removed_on]
    if shaft.received_on:
        yield Chapter(shaft.received_on, _("Came into store"))
    yield from (removal for removal in removals if removal.day in fitting_days)
    for stay in stays:
        if stay.installed_on:
            yield Chapter(stay.installed_on, _("Fitted"), stay.vehicle, details=stay.place)
    yield from _at_the_vehicle(shaft, stays)
    yield from (removal for removal in removals if removal.day not in fitting_days)
    yield from _at_the_shop(shaft)


def _at_the_vehicle(shaft: Shaft, stays: list[Installation]) -> Iterator[Chapter]:
    stints = [stint_of(stay) for stay in stays]
    for event in VehicleEvent.objects.filter(vehicle__in=[stay.vehicle_id for stay in stays]).select_related("vehicle"):
        if event.as_report().reaches(stints):
            yield _signed(event, event.get_kind_display(), event.vehicle, event.notes)
    for service in services_of_shaft(shaft):
        if not service.inspection_id:
            what = _("Starting point: %s") if service.is_starting_point else "%s"
            shown = meters_in_words(service.reading)
            yield _signed(service, what % service.get_kind_display(), service.vehicle, shown, service.notes)
    for each in shaft.inspections.select_related("vehicle", "reading").prefetch_related("defects").reverse():
        backlash = "" if each.backlash_mm is None else _("Backlash %g mm") % each.backlash_mm
        failed = [defect.description for defect in each.defects.all() if defect.item != "spline-backlash"]
        yield _signed(each, each.work, each.vehicle, meters_in_words(each.reading), backlash, *failed)


def _at_the_shop(shaft: Shaft) -> Iterator[Chapter]:
    for repair in shaft.repairs.reverse():
        yield _signed(repair, _("Repair"), None, repair.shop, repair.description)
    for check in shaft.balance_checks.reverse():
        residual = _("%(worst).1f g of %(limit).1f g") % {"worst": max(check.residual_g), "limit": check.limit_g}
        yield _signed(check, _("Balance check"), None, residual, check.shop)
    if shaft.scrapped_on:
        yield Chapter(shaft.scrapped_on, _("Scrapped"), details=shaft.scrap_reason)


def _signed(record: Any, what: str, vehicle: Vehicle | None, *details: str) -> Chapter:
    text = record.void_reason if record.voided_at else " · ".join(filter(None, details))
    return Chapter(
        record.date,
        what,
        vehicle,
        record,
        text,
        getattr(record, "outcome", ""),
        bool(record.voided_at),
        record.entered_at,
    )
