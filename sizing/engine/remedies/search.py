"""Tries layouts and products in the order of how much they change, and keeps those that the verification passes."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from catalog.rules.bolts import Flange
from catalog.rules.ranges import InputError
from sizing.engine.checks.lengths import SLIP_RESERVE_MM, order_length, stated_length
from sizing.engine.driveline import Run
from sizing.engine.duty import Duty
from sizing.engine.margins import margin, not_passed
from sizing.engine.pieces import Piece
from sizing.engine.remedies import layouts, offers
from sizing.engine.remedies.layouts import BearingLayout
from sizing.engine.results import RunResult, Verdict
from sizing.engine.shafts import ShaftSpec
from sizing.engine.verification import verify_run

MOST_PIECES = 4
MOST_REMEDIES = 4
# Between two axles there is no frame to hang a bearing from.
_MAY_HAVE_BEARINGS = ("transfer", "rear", "front")
_VERIFICATIONS_A_ROUND = 120


class Cost(NamedTuple):
    """How much a remedy changes. The first field weighs most."""

    pieces_changed: int
    other_flange: bool
    other_product: bool
    adjustments: int
    """How many of these change: the bearings' places, the yokes and the axle's tilt."""
    mass_kg: float


@dataclass(frozen=True)
class Remedy:
    run: Run
    layout: BearingLayout
    result: RunResult
    cost: Cost
    keeps_shafts: bool
    """They are those of the run, but for their lengths and phases."""


class SearchResult(NamedTuple):
    remedies: list[Remedy]
    """Best first. They warn only if none passes."""
    nearest: Remedy | None
    """If none passes: the attempt that came closest."""


class _Candidate(NamedTuple):
    cost: Cost
    usage: float
    maker: str
    layout: BearingLayout
    shafts: tuple[ShaftSpec, ...]

    @property
    def kind(self) -> tuple[object, ...]:
        """Of remedies of one kind, only the best is worth offering."""
        return len(self.shafts), self.maker if self.cost.other_product else None


def search(
    run: Run, duty: Duty, catalogue: Sequence[offers.Listing], *, flange: Flange | None = None, may_shim: bool = True
) -> SearchResult:
    """Finds the least changes that make a run pass. If `flange` is given, the shafts must have it."""
    if duty.rpm is None or duty.torque is None:
        return SearchResult([], None)
    shims = layouts.SHIMS_DEG if may_shim and run.position == "rear" else ()
    return _Search(run, duty, duty.rpm, offers.offers(catalogue, flange), shims).outcome()


@dataclass
class _Search:
    run: Run
    duty: Duty
    rpm: float
    offers: list[offers.Offer]
    shims: Sequence[float]

    def outcome(self) -> SearchResult:
        passing: dict[object, Remedy] = {}
        missed: list[Remedy] = []
        unlikely: list[_Candidate] = []
        for count in self._counts():
            # One way with a piece more or less is worth seeing; two are not.
            fewest_changed = min((each.cost.pieces_changed for each in passing.values()), default=math.inf)
            if abs(count - len(self.run.shafts)) > fewest_changed + 1:
                break
            candidates = sorted(self._candidates(count), key=lambda each: (each.cost, each.usage))
            unlikely += (each for each in candidates if each.usage > 1)
            self._try([each for each in candidates if each.usage <= 1], passing, missed)
            if len(passing) >= MOST_REMEDIES:
                break
        if passing:
            return SearchResult(sorted(passing.values(), key=lambda each: each.cost)[:MOST_REMEDIES], None)
        closest = sorted(unlikely, key=lambda each: (each.usage, each.cost))[:_VERIFICATIONS_A_ROUND]
        missed = sorted([*missed, *filter(None, map(self._verified, closest))], key=_shortfall)
        warning = {len(each.run.shafts): each for each in reversed(missed) if each.result.verdict is Verdict.WARN}
        return SearchResult(sorted(warning.values(), key=_shortfall), next(iter(missed), None))

    def _try(self, candidates: list[_Candidate], passing: dict[object, Remedy], missed: list[Remedy]) -> None:
        uneven, left = set(), _VERIFICATIONS_A_ROUND
        for candidate in candidates:
            if candidate.kind in passing or id(candidate.layout) in uneven:
                continue
            if not left:
                return
            left -= 1
            remedy = self._verified(candidate)
            if not remedy:
                continue
            found = not_passed(remedy.result)
            if not found:
                passing[candidate.kind] = remedy
                continue
            missed.append(remedy)
            # What the angles alone cause, no other product cures.
            if not remedy.keeps_shafts and any(each.shaft is None or each.id == "min_angle" for each in found):
                uneven.add(id(candidate.layout))

    def _counts(self) -> list[int]:
        present = len(self.run.shafts)
        possible = range(1, MOST_PIECES + 1) if self.run.position in _MAY_HAVE_BEARINGS else (1,)
        return sorted({present, *possible}, key=lambda count: (abs(count - present), count))

    def _candidates(self, count: int) -> Iterator[_Candidate]:
        is_as_many = count == len(self.run.shafts)
        found = list(layouts.as_it_lies(self.run, self.rpm, self.shims)) if is_as_many else []
        if count <= MOST_PIECES and (not is_as_many or (count > 1 and self.run.position in _MAY_HAVE_BEARINGS)):
            found += layouts.in_pieces(self.run, count, self.rpm, self.shims)
        # Weighed as equal pieces, so that between two splits of one product the wider margin decides.
        piece_mm = sum(self.run.states[0].lengths_mm) / count
        sets = []
        for offer in self.offers:
            if offered := offer.shafts(count):
                sets.append((offer.maker, offered, offers.mass(offered, piece_mm)))
        for layout in found:
            demands = offers.demands(layout)
            if is_as_many and all(shaft.flange_is_named for shaft in self.run.shafts):
                yield _Candidate(self._cost(layout, self.run.shafts, 0), 0, "", layout, self.run.shafts)
            for maker, shafts, mass in sets:
                usage = max(offers.usage(*pair, self.duty) for pair in zip(shafts, demands, strict=True))
                yield _Candidate(self._cost(layout, shafts, mass), usage, maker, layout, shafts)

    def _cost(self, layout: BearingLayout, shafts: tuple[ShaftSpec, ...], mass_kg: float) -> Cost:
        present, was, now = self.run.shafts, self.run.shafts[-1], shafts[-1]
        is_as_many = len(shafts) == len(present)
        phases = tuple(each.phase_deg for each in present) if is_as_many else (0,) * len(shafts)
        is_same_flange = now.flange == was.flange if was.flange else now.is_cross_toothed == was.is_cross_toothed
        compared = zip(shafts, present, strict=True) if is_as_many else [(now, was)]
        moves_bearings = is_as_many and layout.bearings_mm is not None
        return Cost(
            pieces_changed=abs(len(shafts) - len(present)),
            other_flange=not is_same_flange,
            other_product=any(new.sheet.code != old.sheet.code for new, old in compared),
            adjustments=moves_bearings + (layout.phases_deg != phases) + bool(layout.shim_deg),
            mass_kg=mass_kg,
        )

    def _verified(self, candidate: _Candidate) -> Remedy | None:
        layout = candidate.layout
        phased = (replace(one, phase_deg=by) for one, by in zip(candidate.shafts, layout.phases_deg, strict=True))
        with suppress(InputError):  # A length or an angle that no shaft can have.
            run = replace(self.run, shafts=tuple(phased), states=layout.states)
            pieces = (Piece(run, index, self.duty) for index in range(len(run.shafts)))
            run = replace(run, shafts=tuple(replace(each.shaft, compressed_length_mm=_length(each)) for each in pieces))
            return Remedy(run, layout, verify_run(run, self.duty), candidate.cost, candidate.shafts is self.run.shafts)
        return None


def _length(piece: Piece) -> float | None:
    """Keeps the shaft's length if that will do. Otherwise takes Spicer's, moved to leave the reserve at each end."""
    present = piece.shaft.compressed_length_mm
    if not piece.slides:  # Without a length of its own, it is ordered to suit its joints.
        return None if present is None or stated_length(piece, present).verdict is Verdict.FAIL else present
    ordered = order_length(piece)
    if ordered is None:
        return present

    def allowed_range(length: float) -> tuple[float, float]:
        slip = piece.figures.slip_at(length - piece.shaft.flange_extra_mm) or 0
        least = max(piece.flange_to_flange).value - slip + SLIP_RESERVE_MM
        return least, min(piece.flange_to_flange).value - SLIP_RESERVE_MM

    if present is not None:
        least, most = allowed_range(present)
        if least <= present <= most:
            return present
    least, most = allowed_range(ordered)
    least = max(least, (piece.figures.min_length_mm or 0) + max(piece.shaft.flange_extra_mm, 0))
    if math.ceil(least) > math.floor(most):
        return round((least + most) / 2)
    return min(max(round(ordered), math.ceil(least)), math.floor(most))


def _shortfall(remedy: Remedy) -> tuple[int, int, float, Cost]:
    """Sorts the nearest miss first."""
    found = not_passed(remedy.result)
    barring = {each.id for each in found if each.verdict is not Verdict.WARN}
    excess = max((-(margin(each) or 0) for each in found), default=0)
    return len(barring), len({each.id for each in found}), round(excess, 1), remedy.cost
