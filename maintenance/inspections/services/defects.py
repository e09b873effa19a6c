"""What a person can do about a defect. Damage is beyond them: it takes a repair, or scrapping."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, timedelta

from django.utils.translation import gettext as _

from core import audit
from core.accounts.permissions import Actor, Permission
from core.validation import ConflictError, check_past, check_reason, refusal
from fleet.services.changes import changing_shaft
from fleet.services.corrections import require_corrector
from maintenance.choices import Severity
from maintenance.inspections.services.condition import close_defects
from maintenance.inspections.services.credit import credit_inspection
from maintenance.models import Defect
from maintenance.schedule.services.records import name_of

LONGEST_DEFERRAL_DAYS = 183


def fix_defect(actor: Actor, defect: Defect, *, mended_on: date, remedy: str) -> Defect:
    """Once all its defects are mended, the inspection counts."""
    with _open_defect(actor, Permission.RECORD_WORK, defect) as defect:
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


def undo_fix(actor: Actor, defect: Defect, *, reason: str) -> Defect:
    """For the wrong defect or the wrong day. Its inspection no longer counts."""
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
    with _open_defect(actor, Permission.DEFER_DEFECTS, defect) as defect:
        if defect.severity != Severity.LESSER:
            raise ConflictError(_("Only a lesser defect can be deferred. %s") % defect.consequence)
        check_reason(reason)
        today = defect.shaft.today
        if not today <= deferred_until <= today + timedelta(days=LONGEST_DEFERRAL_DAYS):
            raise refusal("deferred_until", _("Choose a day within the next six months."))
        values = {"deferred_until": deferred_until, "deferral_reason": reason, "deferred_by": name_of(actor)}
        audit.save(actor, "deferred", defect, values)
    return defect


@contextmanager
def _open_defect(actor: Actor, permission: Permission, defect: Defect) -> Iterator[Defect]:
    with changing_shaft(actor, permission, defect.shaft):
        defect = Defect.objects.get(pk=defect.pk)
        if defect.closed_on:
            raise ConflictError(_("This defect is closed already."))
        yield defect
