"""A verification in words, for the page and the terminal alike."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from django.utils.translation import gettext as _

from catalog.wording import said
from core.pages.cells import Badge
from sizing.display.labels import BADGES, CHECKS
from sizing.display.wording import missing_of, place, with_unit
from sizing.engine.margins import counts
from sizing.engine.results import Check, Figure, Result, RunResult, Verdict
from sizing.engine.verification import CAVEAT


@dataclass(frozen=True)
class CheckLine:
    label: str
    value: str
    source: str
    note: str
    verdict: Verdict | None = None
    limit: str = ""
    state: str = ""

    @property
    def badge(self) -> Badge | None:
        return BADGES[self.verdict] if self.verdict else None


@dataclass(frozen=True)
class RunSection:
    """A run as a whole, or one of its shafts."""

    title: str
    checks: list[CheckLine]
    figures: list[CheckLine]
    assumptions: list[str]
    left_out: str
    """The further checks and figures whose data is missing."""


@dataclass(frozen=True)
class VerificationText:
    name: str
    verdict: Verdict
    findings: list[tuple[Badge, str]]
    """All that does not pass, worst first."""
    sections: list[RunSection]
    assumptions: list[str]
    caveat: str

    @property
    def badge(self) -> Badge:
        return BADGES[self.verdict]


def report(result: Result) -> VerificationText:
    found = [(run, each) for run in result.runs for each in run.checks if counts(each)]
    found.sort(key=lambda pair: list(Verdict).index(pair[1].verdict))
    return VerificationText(
        name=result.name,
        verdict=result.verdict,
        findings=[(BADGES[each.verdict], _finding(run, each)) for run, each in found if each.verdict != Verdict.PASS],
        sections=[_section(run, shaft) for run in result.runs for shaft in (None, *range(1, len(run.products) + 1))],
        assumptions=[said(text) for text in result.assumptions],
        caveat=said(CAVEAT),
    )


def _section(run: RunResult, shaft: int | None) -> RunSection:
    checks = [each for each in run.checks if each.shaft == shaft]
    figures = [each for each in run.figures if each.shaft == shaft]
    hidden: list[Check | Figure] = [each for each in checks if not counts(each)]
    hidden += [each for each in figures if each.value is None]
    return RunSection(
        title=f"{place(run, shaft)}: {run.products[shaft - 1]}" if shaft else place(run, shaft),
        checks=[_check_line(each) for each in checks if counts(each)],
        figures=[_figure_line(each) for each in figures if each.value is not None],
        assumptions=[said(each.text) for each in run.assumptions if each.shaft == shaft],
        left_out=_left_out(hidden),
    )


def _check_line(check: Check) -> CheckLine:
    note = " ".join(filter(None, [said(check.note or ""), missing_of(check)]))
    value = with_unit(check.value, check.unit)
    return CheckLine(str(CHECKS[check.id]), value, check.source, note, check.verdict, _limit(check), check.state or "")


def _figure_line(figure: Figure) -> CheckLine:
    return CheckLine(
        str(CHECKS[figure.id]), with_unit(figure.value, figure.unit), figure.source, said(figure.note or "")
    )


def _limit(check: Check) -> str:
    return "—" if check.limit is None else f"{'≥' if check.at_least else '≤'} {with_unit(check.limit, check.unit)}"


def _finding(run: RunResult, check: Check) -> str:
    words = {"place": place(run, check.shaft), "check": CHECKS[check.id], "missing": missing_of(check)}
    if check.verdict == Verdict.UNKNOWN:
        return _("%(place)s: %(check)s. %(missing)s") % words
    words |= {"value": with_unit(check.value, check.unit), "limit": with_unit(check.limit, check.unit)}
    if check.at_least:
        return _("%(place)s: %(check)s, %(value)s against at least %(limit)s.") % words
    return _("%(place)s: %(check)s, %(value)s against at most %(limit)s.") % words


def _left_out(hidden: Iterable[Check | Figure]) -> str:
    by_lack = defaultdict(list)
    for each in hidden:
        by_lack[", ".join(each.missing)].append(str(CHECKS[each.id]))
    parts = [f"{', '.join(labels)} ({missing})" for missing, labels in by_lack.items()]
    return _("Unknown, for lack of what is in brackets: %s.") % "; ".join(parts) if parts else ""
