"""A defect from the checklist that opens it to the record that closes it."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import date, timedelta

from django.db.models import Q
from django.utils.translation import gettext as _

from core import audit
from core.accounts.permissions import Actor, Permission
from core.validation import ConflictError, check_past, check_reason, refusal
from fleet.services.changes import changing_shaft
from fleet.services.corrections import require_corrector
from maintenance.choices import Closure, Outcome, Severity
from maintenance.inspections.services.credit import credit_inspection
from maintenance.models import Defect, Inspection
from maintenance.schedule.services.records import name_of

LONGEST_DEFERRAL_DAYS = 183


def open_defects(actor: Actor, inspection: Inspection) -> None:
    """Open a defect for each failed item. What was done about one is copied from the inspection that this corrects."""
    earlier = {defect.item: defect for defect in inspection.replaces.defects.all()} if inspection.replaces else {}
    for result in inspection.results:
        if result.outcome == Outcome.FAIL:
            description = result.text
            if result.value is not None:
                description += f": {result.value:g} {result.unit}"
            if result.note:
                description += f". {result.note}"
            defect = earlier.get(result.item, Defect(item=result.item, kind=result.kind))
            defect.pk, defect._state.adding = None, True  # Saved as a new row.
            defect.inspection = inspection
            audit.save(actor, "opened", defect, {"severity": result.severity, "description": description})


def mend_defect(actor: Actor, defect: Defect, *, mended_on: date, remedy: str) -> Defect:
    """Close a defect as mended. With the last one, its inspection counts. Damage takes a repair, or scrapping."""
    with _changing_open_defect(actor, Permission.RECORD_WORK, defect) as defect:
        if Severity(defect.severity).is_damage:
            raise ConflictError(defect.consequence)
        check_past("mended_on", mended_on, defect.shaft.today)
        if mended_on < defect.inspection.date:
            raise refusal("mended_on", _("It was found only on %(day)s."), day=defect.inspection.date)
        if not remedy.strip():
            raise refusal("remedy", _("Say what was done."))
        audit.save(actor, "mended", defect, {"mended_on": mended_on, "remedy": remedy})
        credit_inspection(actor, defect.inspection)
        close_defects([defect.shaft.pk])
    return defect


def undo_mending(actor: Actor, defect: Defect, *, reason: str) -> Defect:
    """Take back a mending that was entered for the wrong defect or day. Its inspection no longer counts."""
    require_corrector(actor, defect, ["mended"])
    with changing_shaft(actor, Permission.RECORD_WORK, defect.shaft):
        defect = Defect.objects.get(pk=defect.pk)
        if not defect.mended_on:
            raise ConflictError(_("This defect is not recorded as mended."))
        check_reason(reason)
        audit.save(actor, "mending undone", defect, {"mended_on": None, "remedy": ""}, reason=reason)
        credit_inspection(actor, defect.inspection)
        close_defects([defect.shaft.pk])
    return defect


def defer_defect(actor: Actor, defect: Defect, *, deferred_until: date, reason: str) -> Defect:
    with _changing_open_defect(actor, Permission.DEFER_DEFECTS, defect) as defect:
        if defect.severity != Severity.LESSER:
            raise ConflictError(_("Only a lesser defect can be deferred. %s") % defect.consequence)
        check_reason(reason)
        today = defect.shaft.today
        if not today <= deferred_until <= today + timedelta(days=LONGEST_DEFERRAL_DAYS):
            raise refusal("deferred_until", _("Choose a day within the next six months."))
        values = {"deferred_until": deferred_until, "deferral_reason": reason, "deferred_by": name_of(actor)}
        audit.save(actor, "deferred", defect, values)
    return defect


def close_defects(shaft_ids: Collection[int]) -> None:
    """Store when and how each defect of these shafts was first closed, or that it is open."""
    defects = Defect.objects.filter(inspection__shaft__in=shaft_ids).select_related("inspection__shaft")
    for defect in defects.prefetch_related("inspection__shaft__repairs", "inspection__shaft__inspections"):
        closed_on, closure = min(_closures(defect), default=(None, ""))
        if (closed_on, closure) != (defect.closed_on, defect.closure):
            Defect.objects.filter(pk=defect.pk).update(closed_on=closed_on, closure=closure)


def shafts_with_defects(vehicle_ids: Collection[int]) -> set[int]:
    """Of the shafts that these vehicles have had, those that have ever had a defect."""
    on_these = Q(inspection__vehicle__in=vehicle_ids) | Q(inspection__shaft__installations__vehicle__in=vehicle_ids)
    return set(Defect.objects.filter(on_these).order_by().values_list("inspection__shaft", flat=True))


@contextmanager
def _changing_open_defect(actor: Actor, permission: Permission, defect: Defect) -> Iterator[Defect]:
    with changing_shaft(actor, permission, defect.shaft):
        defect = Defect.objects.get(pk=defect.pk)
        if defect.closed_on:
            raise ConflictError(_("This defect is closed already."))
        yield defect


def _closures(defect: Defect) -> Iterator[tuple[date, str]]:
    """Each day on which something would close it, and how."""
    found, shaft = defect.inspection, defect.shaft
    if found.voided_at:
        yield found.date, Closure.VOIDED
        return
    if defect.mended_on:
        yield defect.mended_on, Closure.MENDED
    if shaft.scrapped_on:
        yield shaft.scrapped_on, Closure.SCRAPPED
    if shaft.serial is None and not shaft.installation:
        last = shaft.installations.last()
        yield last.removed_on if last and last.removed_on else found.date, Closure.REPLACED
    if defect.severity == Severity.DAMAGE:
        repairs = [each for each in shaft.repairs.all() if not each.voided_at and each.when > found.when]
        yield from ((repair.date, Closure.REPAIRED) for repair in repairs)
    elif defect.severity != Severity.TWISTED:
        for later in shaft.inspections.all():
            if _shows_it_fixed(later, defect):
                yield later.date, Closure.PASSED


def _shows_it_fixed(later: Inspection, defect: Defect) -> bool:
    found = defect.inspection
    if later.voided_at or later.when <= found.when:
        return False
    is_same_job = later.date == found.date or (later.order_id is not None and later.order_id == found.order_id)
    if is_same_job and later.signed_by != found.signed_by:
        return False  # A colleague's checklist may have been filled in before the defect was found.
    return any(each.item == defect.item and each.outcome in (Outcome.PASS, Outcome.WARN) for each in later.results)
