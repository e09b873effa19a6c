"""Types what the book still holds into a second fleet, in the order in which it happened."""

from core.accounts.permissions import System
from fleet.models import Reading
from fleet.services.installations import fit_shaft, remove_shaft
from fleet.services.readings import record_reading
from fleet.services.shafts import scrap_shaft
from fleet.services.vehicles import change_vehicle, record_departure
from maintenance.inspections.services.defects import mend_defect
from maintenance.inspections.services.events import report_event
from maintenance.schedule.services.recording import record_service
from tests.factories import SYSTEM
from tests.maintenance.inspections.helpers import balance, inspect, repair
from tests.promises.book import STILL
from tests.promises.fleet import LAYOUTS


def enter(fleet, entry, **values):
    """Hands one entry to its service, and returns the record."""
    if entry.what == "service":
        return record_service(SYSTEM, kind=entry.kind, date=entry.day, **fleet.subject(entry.subject), **values)[0]
    if entry.what == "event":
        return report_event(SYSTEM, fleet.vehicle(entry.subject), kind=entry.kind, date=entry.day)
    shaft, on = fleet.shaft(entry.subject), str(entry.day)
    if entry.what == "inspection":
        return inspect(
            shaft, entry.kind, {entry.failed: "fail"} if entry.failed else {}, on=on, actor=System(entry.by), **values
        )
    return repair(shaft, on) if entry.what == "repair" else balance(shaft, 30 if entry.failed else 1, 1, on=on)


def retype(book, first, second):
    for number in LAYOUTS:
        change_vehicle(SYSTEM, second.vehicle(number), duty_class=first.vehicle(number).duty_class)
        for reading in Reading.objects.filter(vehicle=first.vehicle(number), voided_at=None).order_by("date"):
            record_reading(SYSTEM, second.vehicle(number), date=reading.date, odometer_km=reading.odometer_km)
    for place, day in book.unidentified_removed.items():
        remove_shaft(SYSTEM, second.shaft(place), removed_on=day)
    for each in sorted(book.fittings.values(), key=lambda each: (each.since, each.until)):
        dates = {"installed_on": each.since, "removed_on": None if each.until == STILL else each.until}
        fit_shaft(SYSTEM, second.shaft(each.shaft), **second.subject(each.place), **dates)
    for entry in sorted(book.entries.values(), key=lambda each: each.when):
        if entry.what == "inspection":
            entry = type(entry)(**vars(entry) | {"subject": book.inspected(entry)})
        record = enter(second, entry)
        if entry.mended_on:
            mend_defect(SYSTEM, record.defects.get(), mended_on=entry.mended_on, remedy="Mended")
    for serial, day in book.scrapped.items():
        scrap_shaft(SYSTEM, second.shaft(serial), scrapped_on=day, reason="Worn out")
    for number, day in book.sold.items():
        record_departure(SYSTEM, second.vehicle(number), departure="sold", left_on=day)


def outcome(fleet):
    """What is due and what is held, by the book's names."""
    due, held = {}, {}
    for number in LAYOUTS:
        vehicle = fleet.vehicle(number)
        for state in vehicle.due_states.all():
            limits = (state.status, state.started_on, state.due_date, state.due_km, state.plan_date)
            due[fleet.place_of(state.installation), state.kind] = limits
        held[number] = sorted((each.cause, each.since, str(fleet.name_of(each.shaft))) for each in vehicle.holds.all())
    return due, held
