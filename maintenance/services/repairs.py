"""Repairs, and the balance checks that must follow them."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from core import audit, text
from core.permissions import Actor, Permission
from core.validation import ConflictError, check_past
from fleet.models import Shaft
from fleet.services.changes import changing_shaft
from maintenance.choices import HoldCause
from maintenance.models import BalanceCheck, Repair
from maintenance.queries.balance import judge_balance, query_implausible
from maintenance.queries.condition import faults_of
from maintenance.services.condition import close_defects
from maintenance.services.signing import mark_void


def record_repair(actor: Actor, shaft: Shaft, *, date: date, shop: str, description: str) -> Repair:
    """It closes the damage that was found before it."""
    with _working_on(actor, shaft, date) as shaft:
        if any(fault.cause == HoldCause.TWISTED for fault in faults_of([shaft.pk]).get(shaft.pk, [])):
            raise ConflictError(HoldCause.TWISTED.way_out)
        repair = Repair(shaft=shaft, signed_by=actor.username)
        audit.save(actor, "recorded", repair, {"date": date, "shop": shop.strip(), "description": description.strip()})
        close_defects([shaft.pk])
    return repair


def record_balance_check(
    actor: Actor, shaft: Shaft, *, date: date, shop: str = "", notes: str = "", confirmed: bool = False, **run: Any
) -> BalanceCheck:
    """`run` holds the arguments of `judge_balance`."""
    with _working_on(actor, shaft, date) as shaft:
        check = judge_balance(shaft, **run)
        if not confirmed:
            query_implausible(check)
        check.signed_by, check.notes = actor.username, notes
        audit.save(actor, "signed", check, {"date": date, "shop": shop}, outcome=check.outcome)
    return check


def void_repair_record(actor: Actor, record: Repair | BalanceCheck, *, reason: str) -> None:
    with changing_shaft(actor, Permission.CORRECT_HISTORY, record.shaft):
        mark_void(actor, record, reason)
        close_defects([record.shaft_id])


@contextmanager
def _working_on(actor: Actor, shaft: Shaft, day: date) -> Iterator[Shaft]:
    with changing_shaft(actor, Permission.RECORD_WORK, shaft) as shaft:
        if shaft.serial is None:
            raise ConflictError(_("Identify this shaft first. If it bears no serial, give it a number of your own."))
        if shaft.scrapped_on and day >= shaft.scrapped_on:
            raise ConflictError(_("This shaft was scrapped on %s.") % text.day(shaft.scrapped_on))
        check_past("date", day, shaft.today)
        yield shaft
