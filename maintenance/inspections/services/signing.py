"""Signing a checklist, and voiding it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, replace
from datetime import date, datetime
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from catalog import reference
from catalog.rules.checklists import scope_of
from core import audit
from core.accounts.permissions import Actor, Permission, may
from core.validation import check_choice, check_past, refusal
from fleet import queries as fleet
from fleet.choices import ReadingSource
from fleet.models import Installation, Reading, Shaft
from fleet.services.changes import changing_shaft, visible_vehicle
from fleet.services.readings import meter_values, record_reading, release_reading
from maintenance.choices import ChecklistKind
from maintenance.inspections.queries.balance import check_service_speed
from maintenance.inspections.queries.checklists import checklist_for, with_limit
from maintenance.inspections.rules.verdicts import Answer, ItemResult, judge_all, overall
from maintenance.inspections.services.credit import attach_tasks, credit_inspection
from maintenance.inspections.services.defects import close_defects, open_defects
from maintenance.inspections.services.identifying import identify_shaft
from maintenance.inspections.services.photos import copy_photos
from maintenance.models import Inspection, WorkOrder
from maintenance.schedule.services.records import installation_on, mark_void, name_of


def sign_inspection(
    actor: Actor,
    shaft: Shaft,
    *,
    kinds: Collection[str],
    date: date,
    answers: Sequence[Answer],
    odometer_km: float | None = None,
    hours: float | None = None,
    service_rpm: float | None = None,
    technician: str = "",
    notes: str = "",
    identity: Mapping[str, Any] | None = None,
    signed_at: datetime | None = None,
    replaces: Inspection | None = None,
    reason: str = "",
    order: WorkOrder | None = None,
) -> Inspection:
    """Sign a checklist for one shaft. The checklist page sends it through the API, which calls this.

    `identity` is what the technician read off the shaft. `signed_at` is in the past if there was no signal then.
    `order` is the work order that the checklist was opened for. `replaces` and `reason` make it a correction.
    """
    with changing_shaft(actor, Permission.RECORD_WORK, shaft) as shaft:
        vehicle = replaces.vehicle if replaces and replaces.date == date else None
        installation = installation_on(actor, shaft, date, vehicle)
        check_past("date", date, installation.vehicle.today if installation else shaft.today)
        check_service_speed(shaft, service_rpm)

        # 1. Judge the answers. The shaft is not yet identified, so the limits are those that the technician saw.
        results = _judge(shaft, installation, kinds, answers, service_rpm)

        # 2. Void the inspection that this one corrects.
        inherited_tasks = []
        if replaces:
            if replaces.shaft_id != shaft.pk:
                raise refusal("replaces", _("That inspection is of another shaft."))
            inherited_tasks = list(replaces.tasks.all())
            keeps_damage = _damage_in(replaces.results) <= _damage_in(results)
            former_reading = _void(actor, replaces, reason, keeps_damage=keeps_damage)

        # 3. Identify the shaft. A doubt about its serial must not keep a defect off the record.
        if identity:
            try:
                shaft = identify_shaft(actor, shaft, identity)
            except ValidationError as error:
                remark = _("The shaft was read as “%(serial)s”, which could not be recorded. %(why)s")
                remark %= {"serial": identity.get("serial", ""), "why": " ".join(error.messages)}
                notes = f"{remark}\n{notes}".strip()
                shaft = fleet.shafts(actor).get(pk=shaft.pk)

        # 4. Store the inspection with its meter reading, and open a defect for each item that failed.
        signed_at = min(signed_at or timezone.now(), timezone.now())
        inspection = Inspection(
            shaft=shaft,
            kinds=ChecklistKind.tidied(kinds),
            items=list(map(asdict, results)),
            backlash_mm=next((result.value for result in results if result.item == "spline-backlash"), None),
            signed_by=actor.username,
            signed_at=signed_at,
            entered_at=replaces.entered_at if replaces else signed_at,
            service_rpm=service_rpm,
            notes=notes,
            order=replaces.order if replaces else order,
        )
        _set_place_and_meters(actor, inspection, installation, date, odometer_km, hours)
        values = {"date": date, "technician": technician or name_of(actor), "outcome": overall(results).value}
        audit.save(actor, "signed", inspection, values | {"replaces": replaces}, shaft=shaft)
        open_defects(actor, inspection)
        if replaces:
            copy_photos(replaces, inspection)
            release_reading(actor, former_reading, reason)

        # 5. Record a service for each kind that passed, unless it is on record already, and settle the ordered tasks.
        attach_tasks(inspection, inherited_tasks)
        credit_inspection(actor, inspection)

        # 6. Close the earlier defects whose items have passed.
        close_defects([shaft.pk])

        # 7. As this block ends, maintenance/derive.py works out the rest: holds, repair orders, due dates and mail.
    return inspection


def void_inspection(actor: Actor, inspection: Inspection, *, reason: str, void_reading: bool = False) -> Inspection:
    """Void it with its services and its defects. Its meter reading goes only with `void_reading`."""
    with changing_shaft(actor, Permission.RECORD_WORK, inspection.shaft):
        reading = _void(actor, inspection, reason)
        if void_reading:
            release_reading(actor, reading, reason, is_wrong=True)
        close_defects([inspection.shaft_id])
    return inspection


def may_correct_unaided(actor: Actor, inspection: Inspection) -> bool:
    """Technicians correct their own slips, but only a planner or a manager takes back damage that was found."""
    return inspection.signed_by == actor.username and not any(result.is_damage for result in inspection.results)


def _void(actor: Actor, inspection: Inspection, reason: str, *, keeps_damage: bool = False) -> Reading | None:
    """Void it and its services. Return the reading that came with it, which still counts."""
    if inspection.vehicle:
        visible_vehicle(actor, inspection.vehicle)
    is_own_slip = may_correct_unaided(actor, inspection) or (keeps_damage and inspection.signed_by == actor.username)
    if not is_own_slip and not may(actor, Permission.CORRECT_HISTORY):
        message = _("Only a planner or a manager can take back a finding of damage, or a colleague's record.")
        raise PermissionDenied(message)
    reading = inspection.reading
    mark_void(actor, inspection, reason, reading=None)
    credit_inspection(actor, inspection)
    return reading


def _damage_in(results: Sequence[ItemResult]) -> set[str]:
    return {result.item for result in results if result.is_damage}


def _judge(
    shaft: Shaft,
    installation: Installation | None,
    kinds: Collection[str],
    answers: Sequence[Answer],
    rpm: float | None,
) -> list[ItemResult]:
    for kind in kinds:
        check_choice("kinds", kind, ChecklistKind.values)
    items = {item.id: item for item in checklist_for(shaft, installation, kinds)}
    given = {answer.item: answer for answer in answers}
    if len(given) < len(answers):
        raise refusal("answers", _("An item is answered twice."))
    # The shaft may have been described better since the list was opened. What was found must not be lost to that.
    for item in reference.checklist_items():
        if item.id in given.keys() - items.keys() and item.kind in scope_of(kinds):
            items[item.id] = replace(with_limit(item, shaft, installation), if_fitted=True)
    for name in given:
        check_choice("answers", name, items)
    if not items:
        raise refusal("kinds", _("None of these checks applies to this shaft."))

    results, open_items = judge_all(list(items.values()), given, rpm)
    if open_items:
        raise ValidationError({"answers": open_items})
    return results


def _set_place_and_meters(
    actor: Actor,
    inspection: Inspection,
    installation: Installation | None,
    day: date,
    km: float | None,
    hours: float | None,
) -> None:
    if installation:
        inspection.vehicle, inspection.position, inspection.piece = (
            installation.vehicle,
            installation.position,
            installation.piece,
        )
    if meter_values(km, hours):
        if not installation:
            raise refusal("odometer_km", _("The shaft was on no vehicle that day, so no meter applies."))
        meters = {"odometer_km": km, "hours": hours}
        inspection.reading = record_reading(
            actor, installation.vehicle, date=day, source=ReadingSource.SERVICE, **meters
        )
    inspection.particulars = {
        "serial": inspection.shaft.serial,
        "product": str(inspection.shaft.product or ""),
        "vehicle": installation.vehicle.fleet_number if installation else "",
        "odometer_km": km,
        "hours": hours,
    }
