"""Signed checklists in the demo fleet, and what came of them."""

from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from catalog.choices import DutyClass, ServiceKind
from catalog.rules.checklists import ChecklistItem
from core.models import Role, User
from fleet.models import Installation
from maintenance.choices import Incident, Outcome, Purpose
from maintenance.inspections.queries.checklists import checklist_for
from maintenance.inspections.rules.verdicts import Answer
from maintenance.inspections.services import defects, events, repairs
from maintenance.inspections.services.signing import sign_inspection
from maintenance.models import Inspection
from maintenance.orders.services import expenses


def play(users: dict[str, User], today: date) -> None:
    technician = users[Role.TECHNICIAN]
    coaches = Installation.objects.filter(vehicle__duty_class=DutyClass.COACH, removed_on=None)
    worn, repaired, damaged, rusty = coaches.order_by("installed_on")[:4]
    _wear(technician, worn)
    _repair(technician, repaired, today)
    _sign(technician, damaged, ServiceKind.MINOR, today, Answer("joint-play", Outcome.FAIL, note="Rear joint knocks"))
    rust = _sign(technician, rusty, ServiceKind.MINOR, today, Answer("paint", Outcome.FAIL, note="Stone chips"))
    defects.defer_defect(
        users[Role.MANAGER],
        rust.defects.get(),
        deferred_until=today + timedelta(days=45),
        reason="Surface only; paint it at the next service",
    )
    tipper = Installation.objects.filter(vehicle__duty_class=DutyClass.SITE, removed_on=None)[0].vehicle
    events.report_event(technician, tipper, kind=Incident.WASH, date=today)


def _wear(technician: User, installation: Installation) -> None:
    """Sign four inspections at which the backlash grows towards its limit."""
    visits = list(installation.shaft.services.order_by("date").values_list("date", flat=True).distinct())
    for day, mm in zip(visits[-4:], (0.09, 0.11, 0.12, 0.14), strict=False):
        _sign(technician, installation, ServiceKind.MAJOR, day, Answer("spline-backlash", value=mm))


def _repair(technician: User, installation: Installation, today: date) -> None:
    found, shaft = today - timedelta(days=4), installation.shaft
    _sign(technician, installation, ServiceKind.MAJOR, found, Answer("spline-backlash", value=0.21))
    order, shop = shaft.repair_orders.get(), "Harbour Driveline Service"
    repairs.record_repair(technician, shaft, date=today, shop=shop, description="New splined shaft and sleeve")
    run: dict[str, Any] = {"rpm": 3400, "service_rpm": 3000, "length_mm": 1400, "residuals": [6.5, 8]}
    repairs.record_balance_check(technician, shaft, date=today, shop=shop, purpose=Purpose.BALANCING, **run)
    _sign(technician, installation, ServiceKind.MAJOR, today, Answer("spline-backlash", value=0.04))
    expenses.add_expense(technician, order, description="Remove and refit", labour_hours=2.5, cost=Decimal(210))
    expenses.add_expense(technician, order, description="Spline set, balanced", quantity=1, cost=Decimal(640))


def _sign(technician: User, installation: Installation, kind: str, day: date, answer: Answer) -> Inspection:
    items = checklist_for(installation.shaft, installation, [kind])
    answers = [answer if item.id == answer.item else _passed(item) for item in items]
    return sign_inspection(technician, installation.shaft, kinds=[kind], date=day, answers=answers)


def _passed(item: ChecklistItem) -> Answer:
    value = round((item.bounds.least + item.bounds.most) / 2, 2) if item.bounds else None
    return Answer(item.id, Outcome.PASS, value)
