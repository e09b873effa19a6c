"""How far the work on a conversion order has come. Callers scope the order."""

from dataclasses import dataclass
from datetime import date

from django.db.models import Q
from django.utils.translation import gettext as _

from core.validation import ConflictError
from fleet.models import Shaft
from maintenance.choices import HoldCause, Outcome, Purpose
from maintenance.inspections.queries.hold_periods import holds_by_shaft
from maintenance.models import BalanceCheck, Repair, WorkOrder
from sizing.conversion.parts import Part
from sizing.conversion.steps import Action, Step
from sizing.models import Conversion


@dataclass(frozen=True)
class ConversionItem:
    step: Step
    old: Shaft | None
    """The one that the step starts from, if there is one and it is on record."""
    shaft: Shaft | None
    """The one that will be in the place."""
    balance: BalanceCheck | None
    outstanding: str
    """Empty once nothing stands in the way of completing the order."""
    alteration: Repair | None = None
    """What was recorded when the old shaft was named for this place."""

    @property
    def part(self) -> Part:
        return Part(self.step)


def conversion_of(order: WorkOrder) -> Conversion:
    if not order.conversion:
        raise ConflictError(_("%s is not the order of a conversion.") % order)
    return order.conversion


def items(order: WorkOrder) -> list[ConversionItem]:
    conversion = conversion_of(order)
    # One that was taken off by hand still counts as the old shaft of its place, also if the start was entered late.
    since = order.raised_on if conversion.started_on else date.max
    stays = order.vehicle.installations.filter(Q(removed_on=None) | Q(removed_on__gte=since))
    old = {(stay.position, stay.piece): stay.shaft for stay in stays.select_related("shaft__product")}
    named = {(part.position, part.piece): part.shaft for part in order.parts.select_related("shaft__product")}
    found = []
    for step in conversion.steps:
        was = old.get((step.position, step.was_piece or 0)) if order.is_open else None
        if step.needs_a_shaft:
            shaft = named.get((step.position, step.piece))
            balance = _balance(order, step, shaft) if shaft else None
            outstanding = _of_new(step, shaft, balance) if order.is_open else ""
            found.append(ConversionItem(step, was, shaft, balance, outstanding, _alteration(order, step, shaft)))
        elif step.action == Action.KEEP:
            found.append(ConversionItem(step, was, was, None, _of_kept(step, was) if was else ""))
        else:
            found.append(ConversionItem(step, was, None, None, ""))
    return found


def mismatches(order: WorkOrder) -> list[str]:
    """Shafts that were to stay, and are no longer what was verified."""
    kept = (item for item in items(order) if item.step.action == Action.KEEP and item.shaft)
    return [
        f"{item.step.place}: {found}" for item in kept if item.shaft and (found := _mismatch(item.step, item.shaft))
    ]


def alteration_text(order: WorkOrder, step: Step) -> str:
    """The description of the repair, by which it is also found again."""
    part = Part(step)
    words = {"number": order.conversion, "length": part.length, "flange": part.flange, "yokes": part.yokes}
    return _("Altered for %(number)s: %(length)s, %(flange)s, %(yokes)s.") % words


def _alteration(order: WorkOrder, step: Step, shaft: Shaft | None) -> Repair | None:
    if not shaft or step.action != Action.MODIFY:
        return None
    return shaft.repairs.filter(voided_at=None, description=alteration_text(order, step)).first()


def _balance(order: WorkOrder, step: Step, shaft: Shaft) -> BalanceCheck | None:
    """One that passed since the approval and the last repair, run at least as fast as the shaft will turn."""
    passed = shaft.balance_checks.filter(voided_at=None, purpose=Purpose.BALANCING, entered_at__gte=order.created_at)
    repair, speed = shaft.repairs.filter(voided_at=None).first(), int(step.run.rpm or 0)
    fast_enough = passed.exclude(outcome=Outcome.FAIL).filter(rpm__gte=speed)
    return next((check for check in fast_enough if not repair or check.when > repair.when), None)


def _of_new(step: Step, shaft: Shaft | None, balance: BalanceCheck | None) -> str:
    if not shaft:
        return _("Say which shaft goes here.")
    faults = holds_by_shaft([shaft.pk]).get(shaft.pk, [])
    if serious := [fault for fault in faults if fault.cause != HoldCause.UNBALANCED]:
        return serious[0].cause.way_out
    if faults or not balance:
        return _("It needs a passed check after balancing, run at %s rpm or faster.") % f"{step.run.rpm or 0:,.0f}"
    return _mismatch(step, shaft)


def _of_kept(step: Step, shaft: Shaft) -> str:
    if not shaft.serial and (step.piece != step.was_piece or not shaft.installation):
        return _("Identify this shaft, or fit one, so that it can be recorded at its place.")
    return _mismatch(step, shaft)


def _mismatch(step: Step, shaft: Shaft) -> str:
    if shaft.scrapped_on:
        return _("%s has been scrapped.") % shaft
    is_other_product = shaft.product and shaft.product.code != step.shaft.product
    if is_other_product or shaft.flange not in ("", step.shaft.flange):
        words = {"shaft": shaft, "product": step.shaft.name, "flange": step.shaft.flange_name}
        return _("%(shaft)s is not what was approved: a %(product)s with %(flange)s.") % words
    return ""
