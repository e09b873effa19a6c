"""Whole drivelines that pass, made from the engine's remedies for each run that does not."""

from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass
from functools import cached_property

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from catalog import queries
from catalog.datasheets import data_sheet
from sizing.conversion.change import behind_gearbox
from sizing.conversion.parts import Part, PartsAndWork
from sizing.conversion.solution import examine_after, may_shim, solved
from sizing.conversion.wording import remedy_in_words
from sizing.display.wording import check_in_words
from sizing.engine.duty import duty
from sizing.engine.margins import not_passed, severity
from sizing.engine.remedies.offers import DESIGNS, Listing
from sizing.engine.remedies.search import Remedy, SearchResult, search
from sizing.engine.results import RunResult, Verdict
from sizing.files.reading import Data, read_driveline
from sizing.verification.examining import examine
from sizing.verification.facts import VerificationFacts

_ACCEPTABLE = (Verdict.PASS, Verdict.WARN)


@dataclass(frozen=True)
class SuggestedRemedy:
    """A remedy for the whole driveline, as it is offered to the engineer."""

    summary: str
    solution: list[Data]
    after: VerificationFacts
    before: VerificationFacts

    @cached_property
    def work(self) -> PartsAndWork:
        return PartsAndWork.between(self.before, self.after)

    @property
    def parts(self) -> list[Part]:
        return self.work.parts

    @property
    def notes(self) -> list[str]:
        return self.work.notes


@dataclass(frozen=True)
class Advice:
    suggestions: list[SuggestedRemedy]
    """Best first. They warn only if none passes."""
    obstacles: list[str]
    """If none passes: the checks that stand in the way."""


def advise_on(before: VerificationFacts, change: Data) -> Advice:
    """Finds the remedies for a conversion, starting from the shafts that the vehicle has now."""
    return advise(examine_after(before.data, change, []), before=before, keep_gearbox_flange="gearbox_flange" in change)


def advise(
    found: VerificationFacts, *, before: VerificationFacts | None = None, keep_gearbox_flange: bool = False
) -> Advice:
    """Finds the remedies. If `found` is after a change, `before` has the shafts that can be kept or altered."""
    if found.is_clean:
        return Advice([], [])
    data = _with_flanges_named(found)
    outcomes = _outcomes(found, data, behind_gearbox(data, "")["position"] if keep_gearbox_flange else "")
    obstacles = []
    for index, outcome in outcomes.items():
        obstacles += _obstacles(found.runs[index].result, outcome)
    remedies = {index: outcome.remedies for index, outcome in outcomes.items() if outcome.remedies}
    # A run that only warns, and has no remedy, may stay as it is.
    if any(found.runs[index].result.verdict not in _ACCEPTABLE for index in outcomes if index not in remedies):
        return Advice([], obstacles)
    before = before or found
    suggestions = []
    for rank in range(max(map(len, remedies.values()), default=0)):
        # A run with fewer remedies than the others repeats its last.
        solution = [_solution(data["runs"][index], each[min(rank, len(each) - 1)]) for index, each in remedies.items()]
        with suppress(ValidationError):
            after = examine(solved(found.data, solution))
            summary = remedy_in_words(before, found, after, solution)
            if summary and after.verdict in _ACCEPTABLE:
                suggestions.append(SuggestedRemedy(summary, solution, after, before))
    return Advice(suggestions, obstacles)


def _outcomes(found: VerificationFacts, data: Data, fixed_flange_at: str) -> dict[int, SearchResult]:
    products = queries.products().filter(design__in=DESIGNS)
    catalogue = [Listing(data_sheet(each), each.maker.code, each.size) for each in products]
    driveline = read_driveline(data)
    return {
        index: search(
            run,
            duty(driveline.powertrain, run.position),
            catalogue,
            flange=run.shafts[0].flange if run.position == fixed_flange_at else None,
            may_shim=may_shim(data, run.position),
        )
        for index, run in enumerate(driveline.runs)
        if not_passed(found.runs[index].result)
    }


def _with_flanges_named(found: VerificationFacts) -> Data:
    """Names each flange that was only assumed, since an order for a shaft must name it."""
    data = deepcopy(found.data)
    for run, facts in zip(data["runs"], found.runs, strict=True):
        for shaft, known in zip(run["shafts"], facts.shafts, strict=True):
            if known.flange:
                shaft.setdefault("flange", known.flange)
    return data


def _solution(run: Data, remedy: Remedy) -> Data:
    shafts = []
    for index, shaft in enumerate(remedy.run.shafts):
        if remedy.keeps_shafts:
            given = dict(run["shafts"][index])
        else:
            given = {"product": shaft.sheet.code, "flange": shaft.flange.code if shaft.flange else None}
        given |= {"compressed_length_mm": shaft.compressed_length_mm, "phase_deg": shaft.phase_deg}
        shafts.append({name: value for name, value in given.items() if value is not None})
    solution = {"position": run["position"], "shafts": shafts, "shim_deg": remedy.layout.shim_deg}
    if remedy.layout.bearings_mm is not None:
        solution["bearings_mm"] = list(map(list, remedy.layout.bearings_mm))
    return solution


def _obstacles(run: RunResult, outcome: SearchResult) -> list[str]:
    if outcome.remedies and not not_passed(outcome.remedies[0].result):
        return []
    if not outcome.nearest:
        return [check_in_words(run, check) for check in not_passed(run)]
    nearest = outcome.nearest.result
    worst_of_each = {check.id: check for check in reversed(not_passed(nearest))}
    attempt = _("That is with the nearest attempt, %s.") % " + ".join(nearest.products)
    return [f"{check_in_words(nearest, check)} {attempt}" for check in sorted(worst_of_each.values(), key=severity)]
