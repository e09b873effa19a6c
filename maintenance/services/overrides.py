from typing import Any

from django.utils.translation import gettext as _

from catalog.choices import ServiceKind
from catalog.services.products import INTERVAL_LIMITS
from core import audit
from core.figures import range_in_words
from core.permissions import Actor
from core.validation import check_choice, check_reason, refusal
from fleet.models import Shaft, Vehicle
from maintenance.models import IntervalOverride
from maintenance.services.former_rules import changing_intervals, keep_former_rule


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
    """Replaces any override of the same task and subject, from today on."""
    if sum(map(bool, (duty_class, vehicle, shaft))) != 1:
        raise refusal("duty_class", _("An override is for one duty class, one vehicle or one shaft."))
    with changing_intervals(actor, duty_class, vehicle, shaft):
        check_choice("kind", kind, ServiceKind.values)
        check_reason(reason)
        limits = {"km": km, "months": months, "hours": hours}
        for name, allowed in INTERVAL_LIMITS.items():
            limit = limits[name]
            if limit is not None and not allowed.least <= limit <= allowed.most:
                message = _("An interval must be above zero, from %(range)s. Leave it empty for no such limit.")
                raise refusal(name, message, range=range_in_words(allowed))
        if not any(limits.values()):
            raise refusal("months", _("Give at least one limit: distance, months or hours."))
        subject = {"kind": kind, "duty_class": duty_class, "vehicle": vehicle, "shaft": shaft}
        override = IntervalOverride.objects.filter(**subject).first() or IntervalOverride(**subject)
        keep_former_rule(subject, before=_values(override), after=limits)
        audit.save(actor, "overridden", override, {**limits, "reason": reason})
    return override


def withdraw_override(actor: Actor, override: IntervalOverride) -> None:
    with changing_intervals(actor, override.duty_class, override.vehicle, override.shaft):
        if current := IntervalOverride.objects.filter(pk=override.pk).first():
            subject = {name: getattr(current, name) for name in ("kind", "duty_class", "vehicle", "shaft")}
            keep_former_rule(subject, before=_values(current), after=_values(IntervalOverride()))
            audit.record(actor, "deleted", current, interval=str(current.interval), reason=current.reason)
            current.delete()


def _values(override: IntervalOverride) -> dict[str, Any]:
    return {name: getattr(override, name) for name in ("km", "months", "hours", "reason")}
