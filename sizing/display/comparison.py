"""A driveline's checks and pictures for a page or a report, beside those from before a conversion if there is one."""

from dataclasses import dataclass

from django.utils.text import capfirst
from django.utils.translation import gettext as _
from reportlab.graphics.shapes import Drawing

from catalog.wording import said
from core.pages.cells import Badge
from fleet.choices import Position
from sizing.display import charts
from sizing.display.drawing import draw_run
from sizing.display.labels import BADGES, CHECKS
from sizing.display.wording import finding, margin_in_words, named, place, sentence, with_unit
from sizing.engine.margins import counts, severity
from sizing.engine.results import Check, Verdict
from sizing.engine.verification import CAVEAT
from sizing.verification.facts import RunFacts, VerificationFacts
from sizing.verification.lapses import Lapse


@dataclass(frozen=True)
class Judged:
    badge: Badge
    value: str
    limit: str
    margin: str

    @classmethod
    def of(cls, check: Check) -> "Judged":
        limit = (_("min. %s") if check.at_least else _("max. %s")) % with_unit(check.limit, check.unit)
        return cls(BADGES[check.verdict], with_unit(check.value, check.unit), limit, margin_in_words(check))


@dataclass(frozen=True)
class ComparisonRow:
    label: str
    place: str
    sentence: str
    state: str
    source: str
    note: str
    working: str
    now: Judged
    before: Judged | None


@dataclass(frozen=True)
class Picture:
    title: str
    description: str
    drawing: Drawing


@dataclass(frozen=True)
class Pictures:
    """Of one run."""

    title: str
    drawings: list[Picture]
    charts: list[Picture]


@dataclass(frozen=True)
class Comparison:
    now: VerificationFacts
    before: VerificationFacts | None = None
    lapse: Lapse | None = None

    @property
    def badge(self) -> Badge:
        return self.lapse.badge if self.lapse else BADGES[self.now.verdict]

    @property
    def badge_before(self) -> Badge | None:
        return BADGES[self.before.verdict] if self.before else None

    @property
    def faults(self) -> list[tuple[Badge, str]]:
        """Worst first."""
        checks = ((run, check) for run, check in self.checks if check.verdict is not Verdict.PASS)
        found = [(BADGES[check.verdict], finding(run.result, check)) for run, check in checks]
        untried = _("%s run: slip and angles at bump and rebound, as no extreme state is given.")
        return found + [(BADGES[Verdict.UNKNOWN], untried % Position(each).label) for each in self.now.without_extremes]

    @property
    def checks(self) -> list[tuple[RunFacts, Check]]:
        """A shaft that has run out of travel is not also told that it has too little to spare."""
        return [pair for pair in self.now.checks if pair[1].id != "slip_reserve" or (pair[1].value or 0) >= 0]

    @property
    def tightest(self) -> str:
        run, check = self.now.checks[0]
        return f"{finding(run.result, check)} " + _("The margin is %s.") % margin_in_words(check)

    @property
    def assumptions(self) -> list[str]:
        results = [run.result for run in self.now.runs]
        found = list(self.now.assumptions)
        found += [f"{place(run, each.shaft)}: {each.text}" for run in results for each in run.assumptions]
        unknown = {str(CHECKS[each.id]).lower(): None for run in results for each in run.checks if not counts(each)}
        if any(each.id == "joint_life" and each.value is None for run in results for each in run.figures):
            unknown[str(CHECKS["joint_life"]).lower()] = None
        if unknown:
            found.append(_("Further checks that are unknown, for lack of data: %s.") % ", ".join(unknown))
        return [capfirst(named(each)) for each in (*found, said(CAVEAT))]

    @property
    def rows(self) -> list[ComparisonRow]:
        return [self._row(run, check) for run, check in self.checks]

    @property
    def pictures(self) -> list[Pictures]:
        return [self._pictures(run, self._old(run)) for run in self.now.runs]

    def _old(self, run: RunFacts) -> RunFacts | None:
        return self.before.run_at(run.position) if self.before else None

    def _row(self, run: RunFacts, check: Check) -> ComparisonRow:
        earlier = self._earlier(run, check)
        return ComparisonRow(
            label=str(CHECKS[check.id]),
            place=place(run.result, check.shaft),
            sentence=f"{capfirst(sentence(check))}.",
            state=check.state or "",
            source=check.source,
            note=said(check.note or ""),
            working=run.workings[run.result.checks.index(check)],
            now=Judged.of(check),
            before=Judged.of(earlier) if earlier else None,
        )

    def _earlier(self, run: RunFacts, check: Check) -> Check | None:
        """That of the same shaft or, if the number of shafts has changed, of the worst one."""
        if not (old := self._old(run)):
            return None
        is_alike = len(old.shafts) == len(run.shafts)
        found = (each for each in old.result.checks if each.id == check.id and counts(each))
        return min((each for each in found if each.shaft == check.shaft or not is_alike), key=severity, default=None)

    def _pictures(self, run: RunFacts, old: RunFacts | None) -> Pictures:
        drawings = [Picture(_("After") if self.before else "", _shafts_of(run), draw_run(run, old))]
        if old and (old.poses, old.shafts, old.result.verdict) != (run.poses, run.shafts, run.result.verdict):
            drawings.insert(0, Picture(_("Before"), _shafts_of(old), draw_run(old, run)))
        elif old:
            drawings = [Picture(_("Before and after"), drawings[0].description, drawings[0].drawing)]
        drawn = [
            (_("A shaft's point must lie below its tube's curve."), charts.speed_against_length(run, old)),
            (_("How unevenly the output turns while the input turns evenly."), charts.fluctuation(run, old)),
        ]
        title = _("%s run") % Position(run.position).label
        return Pictures(title, drawings, [Picture("", words, chart) for words, chart in drawn if chart])


def _shafts_of(run: RunFacts) -> str:
    return " + ".join(shaft.name for shaft in run.shafts if not shaft.is_rear_half)
