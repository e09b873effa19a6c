"""Reads a shaft's defects, repairs and balance checks, and puts them through the rules. Callers scope the ids."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date

from maintenance.choices import Closure, Outcome
from maintenance.models import BalanceCheck, ConversionPart, Defect, Repair
from maintenance.rules.condition import Balancing, Fault, faults, past_faults


def faults_of(shaft_ids: Collection[int]) -> dict[int, list[Fault]]:
    """What keeps these shafts from running now. Only the shafts that have any."""
    found = {pk: [fault for fault in own if not fault.until] for pk, own in faults_ever(shaft_ids).items()}
    return {pk: own for pk, own in found.items() if own}


def faults_ever(shaft_ids: Collection[int]) -> dict[int, list[Fault]]:
    """Present faults, worst first, and then those that have ended."""
    still_open, closed, repairs, checks = defaultdict(list), defaultdict(list), defaultdict(list), defaultdict(list)
    defects = Defect.objects.filter(inspection__shaft__in=shaft_ids).exclude(closure=Closure.VOIDED).order_by()
    for shaft_id, severity, found_on, closed_on in defects.values_list(
        "inspection__shaft", "severity", "inspection__date", "closed_on"
    ):
        if closed_on:
            closed[shaft_id].append((severity, found_on, closed_on))
        else:
            still_open[shaft_id].append((severity, found_on))
    for repair in Repair.objects.filter(shaft__in=shaft_ids, voided_at=None):
        repairs[repair.shaft_id].append(repair.when)
    for check in BalanceCheck.objects.filter(shaft__in=shaft_ids, voided_at=None):
        checks[check.shaft_id].append(Balancing(check.when, check.purpose, check.outcome != Outcome.FAIL))
    made_to_order = _without_their_balancing(shaft_ids, checks)
    return {
        pk: faults(still_open[pk], repairs[pk], checks[pk], made_to_order.get(pk))
        + past_faults(closed[pk], repairs[pk], checks[pk])
        for pk in {*still_open, *closed, *repairs, *checks, *made_to_order}
    }


def _without_their_balancing(shaft_ids: Collection[int], checks: dict[int, list[Balancing]]) -> dict[int, date]:
    """Shafts that a conversion fitted on the strength of a check that has since been voided, each with that day."""
    fitted = ConversionPart.objects.filter(shaft__in=shaft_ids, order__done_on__isnull=False)
    return {
        shaft: done_on
        for shaft, ordered_at, done_on in fitted.values_list("shaft", "order__created_at", "order__done_on")
        if done_on and not any(each.is_good and each.when.entered_at >= ordered_at for each in checks.get(shaft, ()))
    }
