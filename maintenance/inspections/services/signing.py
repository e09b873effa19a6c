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
from core.identifiers import match_key
from core.validation import check_choice, check_past, refusal
from fleet import queries as fleet
from fleet.choices import ReadingSource, ShaftState
from fleet.models import Installation, Reading, Shaft
from fleet.services.changes import changing_shaft, visible_vehicle
from fleet.services.readings import meter_values, record_reading, release_reading
from fleet.services.shafts import change_shaft
from maintenance.choices import ChecklistKind, Outcome
from maintenance.inspections.queries.balance import check_service_speed
from maintenance.inspections.queries.checklists import checklist_for, with_limit
from maintenance.inspections.rules.verdicts import Answer, ItemResult, judge_all, overall
from maintenance.inspections.services.credit import attach_tasks, credit_inspection
from maintenance.inspections.services.defects import close_defects
from maintenance.inspections.services.photos import copy_photos
from maintenance.models import Defect, Inspection, WorkOrder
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
    """`identity` is what the technician read off the shaft. `signed_at` is earlier than now if the signal was.

    `order` is the job that the checklist was opened for. Work that is on record already is not recorded again, but
    the inspection is kept, and what fails in it counts.
    """
    with changing_shaft(actor, Permission.RECORD_WORK, shaft) as shaft:
        host = installation_on(actor, shaft, date, replaces.vehicle if replaces and replaces.date == date else None)
        check_past("date", date, host.vehicle.today if host else shaft.today)
        check_service_speed(shaft, service_rpm)
        # Judged before the shaft is identified, so by the list and the limits that the technician saw.
        results = _judged(shaft, host, kinds, answers, service_rpm)
        if replaces and replaces.shaft_id != shaft.pk:
            raise refusal("replaces", _("That inspection is of another shaft."))
        tasks = list(replaces.tasks.all()) if replaces else []
        if replaces:
            keeps_damage = _damage_in(replaces.results) <= _damage_in(results)
            former_reading = _void(actor, replaces, reason, keeps_damage=keeps_damage)
        if identity:
            try:
                shaft = _identify(actor, shaft, identity)
            except ValidationError as error:  # A doubt about the serial must not keep a finding off the record.
                remark = _("The shaft was read as “%(serial)s”, which could not be recorded. %(why)s")
                remark %= {"serial": identity.get("serial", ""), "why": " ".join(error.messages)}
                notes, shaft = f"{remark}\n{notes}".strip(), fleet.shafts(actor).get(pk=shaft.pk)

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
        _place(actor, inspection, host, date, odometer_km, hours)
        values = {"date": date, "technician": technician or name_of(actor), "outcome": overall(results).value}
        audit.save(actor, "signed", inspection, values | {"replaces": replaces}, shaft=shaft)
        _open_defects(actor, inspection, replaces)
        if replaces:
            copy_photos(replaces, inspection)
            release_reading(actor, former_reading, reason)
        attach_tasks(inspection, tasks)
        credit_inspection(actor, inspection)
        close_defects([shaft.pk])
    return inspection


def void_inspection(actor: Actor, inspection: Inspection, *, reason: str, void_reading: bool = False) -> Inspection:
    """Its services and its defects go with it. Its meter reading goes only with `void_reading`."""
    with changing_shaft(actor, Permission.RECORD_WORK, inspection.shaft):
        reading = _void(actor, inspection, reason)
        if void_reading:
            release_reading(actor, reading, reason, is_wrong=True)
        close_defects([inspection.shaft_id])
    return inspection


def may_correct_unaided(actor: Actor, inspection: Inspection) -> bool:
    """Technicians correct their own slips, but taking back a finding of damage takes a planner or a manager."""
    return inspection.signed_by == actor.username and not any(result.is_damage for result in inspection.results)


def _void(actor: Actor, inspection: Inspection, reason: str, *, keeps_damage: bool = False) -> Reading | None:
    """Returns the reading that came with it, which still counts."""
    if inspection.vehicle:
        visible_vehicle(actor, inspection.vehicle)
    is_own = inspection.signed_by == actor.username
    if not (
        may_correct_unaided(actor, inspection) or (is_own and keeps_damage) or may(actor, Permission.CORRECT_HISTORY)
    ):
        message = _("Only a planner or a manager can take back a finding of damage, or a colleague's record.")
        raise PermissionDenied(message)
    reading = inspection.reading
    mark_void(actor, inspection, reason, reading=None)
    credit_inspection(actor, inspection)
    return reading


def _damage_in(results: Sequence[ItemResult]) -> set[str]:
    return {result.item for result in results if result.is_damage}


def _judged(
    shaft: Shaft, host: Installation | None, kinds: Collection[str], answers: Sequence[Answer], rpm: float | None
) -> list[ItemResult]:
    for kind in kinds:
        check_choice("kinds", kind, ChecklistKind.values)
    items = {item.id: item for item in checklist_for(shaft, host, kinds)}
    given = {answer.item: answer for answer in answers}
    if len(given) < len(answers):
        raise refusal("answers", _("An item is answered twice."))
    # The shaft may have been described better since the list was opened. What was found must not be lost to that.
    for item in reference.checklist_items():
        if item.id in given.keys() - items.keys() and item.kind in scope_of(kinds):
            items[item.id] = replace(with_limit(item, shaft, host), if_fitted=True)
    for name in given:
        check_choice("answers", name, items)
    if not items:
        raise refusal("kinds", _("None of these checks applies to this shaft."))

    results, open_items = judge_all(list(items.values()), given, rpm)
    if open_items:
        raise ValidationError({"answers": open_items})
    return results


def _identify(actor: Actor, shaft: Shaft, identity: Mapping[str, Any]) -> Shaft:
    """Fills in what is not known. What someone else has recorded meanwhile is not overwritten."""
    values = {
        name: value for name, value in identity.items() if value and (name == "greasing" or not getattr(shaft, name))
    }
    if shaft.serial and match_key(identity.get("serial") or shaft.serial) != shaft.key:
        raise refusal("serial", _("This shaft has been identified as %(serial)s."), serial=shaft.serial)
    if not values or shaft.state == ShaftState.GONE:
        return shaft
    change_shaft(actor, shaft, **values)
    return fleet.shafts(actor).get(pk=shaft.pk)


def _place(
    actor: Actor, inspection: Inspection, host: Installation | None, day: date, km: float | None, hours: float | None
) -> None:
    if host:
        inspection.vehicle, inspection.position, inspection.piece = host.vehicle, host.position, host.piece
    if meter_values(km, hours):
        if not host:
            raise refusal("odometer_km", _("The shaft was on no vehicle that day, so no meter applies."))
        meters = {"odometer_km": km, "hours": hours}
        inspection.reading = record_reading(actor, host.vehicle, date=day, source=ReadingSource.SERVICE, **meters)
    inspection.particulars = {
        "serial": inspection.shaft.serial,
        "product": str(inspection.shaft.product or ""),
        "vehicle": host.vehicle.fleet_number if host else "",
        "odometer_km": km,
        "hours": hours,
    }


def _open_defects(actor: Actor, inspection: Inspection, replaces: Inspection | None) -> None:
    earlier = {defect.item: defect for defect in replaces.defects.all()} if replaces else {}
    for result in inspection.results:
        if result.outcome == Outcome.FAIL:
            value = "" if result.value is None else f"{result.value:g} {result.unit}"
            description = ". ".join(filter(None, [": ".join(filter(None, [result.text, value])), result.note]))
            # What was done about the defect stands, though the record of its finding is corrected.
            defect = earlier.get(result.item, Defect(item=result.item, kind=result.kind))
            defect.pk, defect.inspection, defect._state.adding = None, inspection, True
            audit.save(actor, "opened", defect, {"severity": result.severity, "description": description})
