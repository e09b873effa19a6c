from maintenance.inspections.queries.checklists import checklist_for
from maintenance.inspections.rules.verdicts import Answer
from maintenance.inspections.services.repairs import record_balance_check, record_repair
from maintenance.inspections.services.signing import sign_inspection
from maintenance.models import Hold
from tests.factories import SYSTEM, TODAY, day, fresh

_SOUND = {"mm": 0.02, "Nm": 3}


def answers_for(shaft, kinds, **given):
    """All sound, but for `given`: by item id with underscores, a value or "fail" or "na", or None to leave it open."""
    shaft, answers = fresh(shaft), {}
    for item in checklist_for(shaft, shaft.installation, kinds):
        if not item.unit:
            answers[item.id] = {"answer": "pass"}
        elif item.bounds:
            answers[item.id] = {"value": item.bounds.least or _SOUND[item.unit]}
        else:
            answers[item.id] = {"answer": "pass", "value": 170}
    for name, answer in given.items():
        answers[name.replace("_", "-")] = {"answer": answer} if isinstance(answer, str) else {"value": answer}
    return [{"item": item, **answer} for item, answer in answers.items()]


def inspect(shaft, kinds="minor", found=None, *, on=None, actor=SYSTEM, **values):
    kinds = kinds.split()
    answers = [Answer(**answer) for answer in answers_for(shaft, kinds, **(found or {}))]
    return sign_inspection(actor, shaft, kinds=kinds, date=day(on) if on else TODAY, answers=answers, **values)


def outcome_of(inspection, item):
    return next(result.outcome for result in inspection.results if result.item == item)


def repair(shaft, on=None):
    return record_repair(SYSTEM, shaft, date=day(on) if on else TODAY, shop="The shop", description="New spline")


def balance(shaft, *residuals, on=None, **values):
    """The published example: 44 kg at 3,500 rpm with a 90 mm tube may keep 21.3 g after balancing."""
    run = {"purpose": "balancing", "mass_kg": 44, "rpm": 3500, "service_rpm": 3200, "tube_mm": 90} | values
    return record_balance_check(SYSTEM, shaft, date=day(on) if on else TODAY, residuals=residuals, **run)


def holds(vehicle):
    return sorted(Hold.objects.filter(vehicle=vehicle).values_list("cause", flat=True))
