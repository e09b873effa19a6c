"""What a technician's answers amount to. static/shaftbook/checklist.js gives the same verdicts as they are typed."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from catalog.choices import ServiceKind, without_included
from catalog.rules.checklists import Bounds, ChecklistItem, scope_of
from catalog.rules.ranges import Range
from maintenance.choices import Outcome, Severity

MEASURED_VALUE = Range(0, 999_999)
"""What any measured value can be. Each item has a narrower range, outside which it is queried."""


class OpenItemError(ValueError):
    """The answer does not settle its item. The message says what is lacking."""


@dataclass(frozen=True)
class Answer:
    item: str
    answer: str = ""
    value: float | None = None
    note: str = ""
    confirmed: bool = False
    """The technician was asked about an implausible value, and stands by it."""


@dataclass(frozen=True)
class ItemResult:
    """An item as it was worded, limited and answered at the signing."""

    item: str
    kind: str
    text: str
    limit: str
    source: str
    severity: str
    outcome: str
    unit: str = ""
    value: float | None = None
    least: float | None = None
    most: float | None = None
    note: str = ""

    @property
    def is_damage(self) -> bool:
        return self.outcome == Outcome.FAIL and Severity(self.severity).is_damage

    @property
    def is_judged_by_its_value(self) -> bool:
        if self.value is None or self.most is None:
            return False
        is_within_limits = (self.least or 0) <= self.value <= self.most
        return is_within_limits == (self.outcome != Outcome.FAIL)


def measured(value: float, bounds: Bounds) -> Outcome:
    """Judges a measured value. A value on the limit passes.

    >>> [measured(mm, Bounds(0.17, warn_from=0.14)).value for mm in (0.13, 0.14, 0.17, 0.18)]
    ['pass', 'warn', 'warn', 'fail']
    """
    if not bounds.least <= value <= bounds.most:
        return Outcome.FAIL
    return Outcome.WARN if bounds.warn_from is not None and value >= bounds.warn_from else Outcome.PASS


def judge(item: ChecklistItem, answer: Answer, rpm: float | None = None) -> ItemResult:
    bounds = item.bounds.at(rpm) if item.bounds else None
    outcome = _outcome(item, answer, bounds)
    return ItemResult(
        **{name: getattr(item, name) for name in ("kind", "text", "limit", "source", "severity", "unit")},
        item=item.id,
        outcome=outcome.value,
        value=answer.value,
        least=bounds.least if bounds else None,
        most=bounds.most if bounds else None,
        note=answer.note,
    )


def judge_all(
    items: Sequence[ChecklistItem], answers: Mapping[str, Answer], rpm: float | None
) -> tuple[list[ItemResult], list[str]]:
    """Returns the results, and a message for each open item. After damage, any other item may be left undone."""
    results, open_items = _judge_each(items, answers, rpm)
    if open_items and any(result.is_damage for result in results):
        return _judge_each([replace(item, may_not_apply=True) for item in items], answers, rpm)
    return results, open_items


def overall(results: Sequence[ItemResult]) -> Outcome:
    outcomes = {result.outcome for result in results}
    worst_first = (Outcome.FAIL, Outcome.WARN, Outcome.PASS, Outcome.NOT_APPLICABLE)
    return next(outcome for outcome in worst_first if outcome in outcomes)


def services_earned(kinds: Collection[str], results: Sequence[ItemResult], mended: Collection[str] = ()) -> list[str]:
    """The kinds of service that count as done: all their items passed or have been mended, and nothing is damaged."""
    failed = [result for result in results if result.outcome == Outcome.FAIL and result.item not in mended]
    if any(result.is_damage for result in failed):
        return []
    done = {result.kind for result in results if result.outcome != Outcome.NOT_APPLICABLE}
    spoiled = {result.kind for result in failed}
    earned = [kind for kind in ServiceKind.values if kind in kinds and kind in done and not scope_of([kind]) & spoiled]
    return without_included(earned)


def _judge_each(
    items: Sequence[ChecklistItem], answers: Mapping[str, Answer], rpm: float | None
) -> tuple[list[ItemResult], list[str]]:
    results, open_items = [], []
    for item in items:
        try:
            results.append(judge(item, answers.get(item.id, Answer(item.id)), rpm))
        except OpenItemError as error:
            open_items.append(f"{item.text}: {error}")
    return results, open_items


def _outcome(item: ChecklistItem, answer: Answer, bounds: Bounds | None) -> Outcome:
    if answer.value is not None:
        _check_value(item, answer.value, answer)
        # What the hand can feel fails an item, whatever the gauge says; a tick never passes a bad value.
        if bounds and answer.answer != Outcome.FAIL:
            return measured(answer.value, bounds)
    if answer.answer == Outcome.NOT_APPLICABLE and not item.is_optional:
        raise OpenItemError(_("This applies to this shaft."))
    if item.unit and answer.value is None and answer.answer in ("", Outcome.PASS):
        raise OpenItemError(_("Enter the measured value."))
    if not answer.answer:
        raise OpenItemError(_("Choose pass or fail."))
    return Outcome(answer.answer)


def _check_value(item: ChecklistItem, value: float, answer: Answer) -> None:
    if not item.unit or answer.answer == Outcome.NOT_APPLICABLE:
        raise OpenItemError(_("This takes no value."))
    if not MEASURED_VALUE.least <= value <= MEASURED_VALUE.most:
        raise OpenItemError(_("No gauge shows such a value."))
    if not item.plausible[0] <= value <= item.plausible[1] and not answer.confirmed:
        message = _("%(value)g %(unit)s is far out of range. Correct it, or confirm it.")
        raise OpenItemError(message % {"value": value, "unit": item.unit})
