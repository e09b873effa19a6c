"""Repairs, and the balance checks that must follow them."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from typing import Any, TypeVar

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from core import audit
from core.accounts.permissions import Actor, Permission
from core.units import text
from core.validation import ConflictError, check_past
from fleet.models import Shaft
from fleet.services.changes import changing_shaft
from fleet.services.corrections import require_corrector
from maintenance.choices import HoldCause
from maintenance.inspections import queries
from maintenance.inspections.queries.balance import judge_balance, query_implausible
from maintenance.inspections.queries.hold_periods import holds_by_shaft
from maintenance.inspections.services.defects import close_defects
from maintenance.models import BalanceCheck, Repair
from maintenance.schedule.services.records import mark_void

Record = TypeVar("Record", Repair, BalanceCheck)


def record_repair(
    actor: Actor, shaft: Shaft, *, date: date, shop: str, description: str, replaces: Repair | None = None
) -> Repair:
    """Record a repair, which closes the damage found before it. Entered twice in a row, it is recorded once."""
    with _working_on(actor, shaft, date) as shaft:
        holds = holds_by_shaft([shaft.pk]).get(shaft.pk, [])
        if any(hold.cause == HoldCause.TWISTED and hold.since <= date for hold in holds):
            raise ConflictError(HoldCause.TWISTED.way_out)
        values = {"date": date, "shop": shop.strip(), "description": description.strip()}
        repair = Repair(shaft=shaft, signed_by=actor.username, **values)
        if replaces:  # A correction keeps its place among that day's records, and so stays before its balance check.
            repair.replaces, repair.entered_at = replaces, replaces.entered_at
        elif duplicate := _just_entered(shaft.repairs.filter(**values)):
            return duplicate
        audit.save(actor, "recorded", repair, values)
        close_defects([shaft.pk])
    return repair


def correct_repair(actor: Actor, repair: Repair, *, reason: str, **values: Any) -> Repair:
    """Void it, and record it again with another `date`, `shop` or `description`."""
    with changing_shaft(actor, Permission.RECORD_WORK, repair.shaft) as shaft:
        if not getattr(queries.repairs(actor).get(pk=repair.pk), "is_ours", True):
            raise PermissionDenied(_("Another depot recorded this repair, and only they can correct it."))
        void_repair_record(actor, repair, reason=reason)
        values = {name: getattr(repair, name) for name in ("date", "shop", "description")} | values
        return record_repair(actor, shaft, replaces=repair, **values)


def record_balance_check(
    actor: Actor, shaft: Shaft, *, date: date, shop: str = "", notes: str = "", confirmed: bool = False, **run: Any
) -> BalanceCheck:
    """Judge and record it. `run` holds the arguments of `judge_balance`. Entered twice in a row, it counts once."""
    with _working_on(actor, shaft, date) as shaft:
        check = judge_balance(shaft, **run)
        if not confirmed:
            query_implausible(check)
        figures = {name: getattr(check, name) for name in ("purpose", "rpm", "service_rpm", "mass_kg", "tube_mm")}
        duplicate = _just_entered(shaft.balance_checks.filter(date=date, shop=shop, notes=notes, **figures))
        if duplicate and duplicate.residual_g == list(check.residual_g):
            return duplicate
        check.signed_by, check.notes = actor.username, notes
        audit.save(actor, "signed", check, {"date": date, "shop": shop}, outcome=check.outcome)
    return check


def void_repair_record(actor: Actor, record: Repair | BalanceCheck, *, reason: str) -> None:
    require_corrector(actor, record)
    with changing_shaft(actor, Permission.RECORD_WORK, record.shaft):
        mark_void(actor, record, reason)
        close_defects([record.shaft_id])


def _just_entered(alike: QuerySet[Record]) -> Record | None:
    """The last of these, unless something else about its shaft has been entered for that day since."""
    duplicate = alike.filter(voided_at=None).first()
    if not duplicate:
        return None
    since = {"date": duplicate.date, "entered_at__gt": duplicate.entered_at, "voided_at": None}
    kinds = (duplicate.shaft.inspections, duplicate.shaft.repairs, duplicate.shaft.balance_checks)
    return None if any(records.filter(**since).exists() for records in kinds) else duplicate


@contextmanager
def _working_on(actor: Actor, shaft: Shaft, day: date) -> Iterator[Shaft]:
    with changing_shaft(actor, Permission.RECORD_WORK, shaft) as shaft:
        if shaft.serial is None:
            raise ConflictError(_("Identify this shaft first. If it bears no serial, give it a number of your own."))
        if shaft.scrapped_on and day >= shaft.scrapped_on:
            raise ConflictError(_("This shaft was scrapped on %s.") % text.day(shaft.scrapped_on))
        check_past("date", day, shaft.today)
        yield shaft
