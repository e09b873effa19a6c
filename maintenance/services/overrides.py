from collections.abc import Iterator
from contextlib import contextmanager

from django.core.exceptions import PermissionDenied
from django.utils.translation import gettext as _

from catalog.choices import DutyClass, ServiceKind
from core import audit
from core.permissions import Actor, Permission, require
from core.text import quantity
from core.validation import check_choice, check_reason, refusal
from fleet import queries as fleet
from fleet.models import Shaft, Vehicle
from fleet.services.changes import changing, changing_shaft, changing_vehicle
from maintenance.models import IntervalOverride

_LONGEST = {"km": 10_000_000, "months": 600, "hours": 1_000_000}


def set_override(
    actor: Actor,
    *,
    kind: str,
    reason: str,
    duty_class: str = "",
    vehicle: Vehicle | None = None,
    shaft: Shaft | None = None,
    km: int | None = None,
    months: int | None = None,
    hours: int | None = None,
) -> IntervalOverride:
    """Replaces any override of the same task and subject."""
    if sum(map(bool, (duty_class, vehicle, shaft))) != 1:
        raise refusal("duty_class", _("An override is for one duty class, one vehicle or one shaft."))
    with _changing(actor, duty_class, vehicle, shaft):
        check_choice("kind", kind, ServiceKind.values)
        check_reason(reason)
        limits = {"km": km, "months": months, "hours": hours}
        for name, limit in limits.items():
            if limit is not None and not 0 < limit <= _LONGEST[name]:
                message = _("An interval must be above zero and at most %(most)s. Leave it empty for no such limit.")
                raise refusal(name, message, most=quantity(_LONGEST[name], "km" if name == "km" else ""))
        if not any(limits.values()):
            raise refusal("months", _("Give at least one limit: distance, months or hours."))
        subject = {"kind": kind, "duty_class": duty_class, "vehicle": vehicle, "shaft": shaft}
        override = IntervalOverride.objects.filter(**subject).first() or IntervalOverride(**subject)
        audit.save(actor, "overridden", override, {**limits, "reason": reason})
    return override


def withdraw_override(actor: Actor, override: IntervalOverride) -> None:
    with _changing(actor, override.duty_class, override.vehicle, override.shaft):
        audit.record(actor, "deleted", override, interval=str(override.interval), reason=override.reason)
        IntervalOverride.objects.filter(pk=override.pk).delete()


@contextmanager
def _changing(actor: Actor, duty_class: str, vehicle: Vehicle | None, shaft: Shaft | None) -> Iterator[None]:
    if vehicle:
        with changing_vehicle(actor, Permission.OVERRIDE_INTERVALS, vehicle):
            yield
    elif shaft:
        with changing_shaft(actor, Permission.OVERRIDE_INTERVALS, shaft):
            yield
    else:
        require(actor, Permission.OVERRIDE_INTERVALS)
        if fleet.depot_ids(actor):
            raise PermissionDenied(_("A duty class spans all depots, so only a manager of all of them may change it."))
        check_choice("duty_class", duty_class, DutyClass.values)
        with changing(Vehicle.objects.filter(duty_class=duty_class).values_list("pk", flat=True)):
            yield
