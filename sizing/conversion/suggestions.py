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


@dataclass(frozen=True)
class Suggestion:
    summary: str
    solution: list[Data]
    findings: VerificationFacts
    before: VerificationFacts

    @cached_property
    def work(self) -> PartsAndWork:
        return PartsAndWork.between(self.before, self.findings)

    @property
    def parts(self) -> list[Part]:
        return self.work.parts

    @property
    def notes(self) -> list[str]:
        return self.work.notes


@dataclass(frozen=True)
class Advice:
    suggestions: list[Suggestion]
    """Best first. They warn only if none passes."""
    obstacles: list[str]
    """If none passes: the checks that stand in the way."""


def advise_on(before: VerificationFacts, change: Data) -> Advice:
    """For a conversion, starting from the shafts that the vehicle has now."""
    return advise(examine_after(before.data, change, []), before=before, keep_gearbox_flange="gearbox_flange" in change)


def advise(
    found: VerificationFacts, *, before: VerificationFacts | None = None, keep_gearbox_flange: bool = False
) -> Advice:
    """`before` has the shafts that are there to be kept or altered, if a change has been made since."""
    if found.is_clean:
        return Advice([], [])
    data = _with_flanges_named(found)
    outcomes = _outcomes(found, data, behind_gearbox(data, "")["position"] if keep_gearbox_flange else "")
    suggestions = []
    # A run that only warns, and has no remedy, may stay as it is.
    is_hopeless = any(
        not outcome.remedies and found.runs[index].result.verdict not in (Verdict.WARN, Verdict.PASS)
        for index, outcome in outcomes.items()
    )
    for rank in range(0 if is_hopeless else max(len(each.remedies) for each in outcomes.values())):
        chosen = {
            index: each.remedies[min(rank, len(each.remedies) - 1)] for index, each in outcomes.items() if each.remedies
        }
        solution = [_solution(data["runs"][index], remedy) for index, remedy in chosen.items()]
        with suppress(ValidationError):
            after = examine(solved(found.data, solution))
            if after.verdict in (Verdict.PASS, Verdict.WARN) and (
                summary := remedy_in_words(before or found, found, after, solution)
            ):
                suggestions.append(Suggestion(summary, solution, after, before or found))
    return Advice(
        suggestions, [text for index, each in outcomes.items() for text in _obstacles(found.runs[index].result, each)]
    )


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
    """An order must name the flange, so one that was only assumed is named, or in a new shaft chosen."""
    data = deepcopy(found.data)
    for run, facts in zip(data["runs"], found.runs, strict=True):
        for shaft, known in zip(run["shafts"], facts.shafts, strict=True):
            if known.flange:
                shaft.setdefault("flange", known.flange)
    return data


def _solution(run: Data, remedy: Remedy) -> Data:
    shafts = []
    for index, shaft in enumerate(remedy.run.shafts):
        given: Data = {"product": shaft.sheet.code, "flange": shaft.flange and shaft.flange.code}
        given = dict(run["shafts"][index]) if remedy.keeps_shafts else given
        given |= {"compressed_length_mm": shaft.compressed_length_mm, "phase_deg": shaft.phase_deg}
        shafts.append({name: value for name, value in given.items() if value is not None})
    solution = {"position": run["position"], "shafts": shafts, "shim_deg": remedy.layout.shim_deg}
    if (bearings := remedy.layout.bearings_mm) is not None:
        solution["bearings_mm"] = list(map(list, bearings))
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
