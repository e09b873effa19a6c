"""Where the centre bearings might go, how the yokes might stand and how the axle might be shimmed.

None of this depends on the product. Layouts are sifted by the catalogues' small-angle sum, which is some twenty
times quicker than the exact one; whatever is proposed in the end has had the exact one.
"""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise, product

from catalog.rules.ranges import InputError
from sizing.engine.checks.angles import LEAST_ANGLE_DEG
from sizing.engine.checks.evenness import ACCELERATION_LIMIT, EQUIVALENT_ANGLE_LIMIT_DEG, chain
from sizing.engine.driveline import Run
from sizing.engine.geometry import State
from sizing.engine.kinematics import angular_speed, bends, best_phase, heading, shimmed
from sizing.engine.vectors import Vector, add, scaled

SHIMS_DEG = (1, -1, 2, -2, 3, -3, 4, -4)
_SHORTEST_MM = 400
# By the number of pieces: the shares of the run that the last shaft might take, and the bends ahead of it.
_LAST_SHARES = {2: (0.5, 0.6, 0.4), 3: (1 / 3, 0.42), 4: (0.25, 0.32)}
_BENDS_DEG = {
    2: [tenths / 10 for tenths in range(6, 100, 2)],
    3: [0.7, 1, 1.4, 1.8, 2.3, 2.8, 3.5, 4.5, 6],
    4: [0.7, 1.4, 2.2, 3.2],
}
_TYPICAL_SPEED_ANGLE = 18_000


@dataclass(frozen=True)
class BearingLayout:
    states: tuple[State, ...]
    phases_deg: tuple[float, ...]
    bearings_mm: tuple[Vector, ...] | None = None
    """The joints between the ends, from the first joint. None leaves them where they are."""
    shim_deg: float = 0


@dataclass(frozen=True)
class _Limits:
    equivalent_deg: float
    angle_deg: float

    @classmethod
    def at(cls, rpm: float) -> "_Limits":
        by_acceleration = math.degrees(math.sqrt(ACCELERATION_LIMIT) / angular_speed(rpm))
        return cls(min(EQUIVALENT_ANGLE_LIMIT_DEG, by_acceleration), _TYPICAL_SPEED_ANGLE / rpm)

    def strain(self, running: Sequence[Sequence[complex]], turns: Sequence[complex]) -> float:
        """How near a layout comes to the limits, which lie at about 1.

        `running` has the bends of each running state, and `turns` what the square of each bend is multiplied by.
        """
        worst = 0.0
        for state in running:
            sizes = [abs(bend) for bend in state]
            uneven = math.sqrt(abs(sum(bend * bend * turn for bend, turn in zip(state, turns, strict=True))))
            # Too small an angle only warns, so once it is clear of its limit it weighs less than the others.
            too_straight = 1.01 if min(sizes) < 1.1 * LEAST_ANGLE_DEG else 0.6 * LEAST_ANGLE_DEG / min(sizes)
            worst = max(worst, uneven / self.equivalent_deg, max(sizes) / self.angle_deg, too_straight)
        return worst


def as_it_lies(run: Run, rpm: float, shims: Sequence[float]) -> Iterator[BearingLayout]:
    """Layouts that leave the joints in place: yokes as they are, in line, or one shaft's turned, and each shimmed."""
    limits, present = _Limits.at(rpm), tuple(shaft.phase_deg for shaft in run.shafts)
    for phases in dict.fromkeys([present, (0.0,) * len(present), *_turned_once(run, present)]):
        yield BearingLayout(run.states, phases)
        strains = {}
        for shim in shims:
            if states := _laid(run, None, shim):
                running = [bends(state.axes) for state in states if state.is_running]
                strains[BearingLayout(states, phases, None, shim)] = limits.strain(running, _turns(phases))
        yield from sorted(strains, key=lambda each: (max(strains[each], 0.9), abs(each.shim_deg)))[:2]


def in_pieces(run: Run, count: int, rpm: float, shims: Sequence[float]) -> Iterator[BearingLayout]:
    """Layouts of `count` shafts, for each way to split the run.

    The best with the yokes in line comes first. If that is not enough, yokes are crossed, and then a shim is added.
    """
    if count == 1:
        for shim in (0, *shims):
            if states := _laid(run, (), shim):
                yield BearingLayout(states, (0,), (), shim)
        return
    limits = _Limits.at(rpm)
    in_line, *crossed = product((0, 90), repeat=count - 1)
    for last_share in _LAST_SHARES[count]:
        ways = list(_ways(run, count, last_share))
        for phasings, tried in (([in_line], (0,)), (crossed, (0,)), ([in_line, *crossed][: 6 - count], shims)):
            best = min(_judged(ways, phasings, tried, limits), key=lambda found: found[0], default=None)
            if best is None:
                continue
            strain, bearings, phases, shim = best
            if states := _laid(run, bearings, shim):
                yield BearingLayout(states, phases, bearings, shim)
            if strain < 0.9:
                break


_Way = tuple[tuple[Vector, ...], list[list[complex]]]


def _ways(run: Run, count: int, last_share: float) -> Iterator[_Way]:
    """Places for the bearings, each with the bends that it gives in the running states."""
    running = [state for state in run.states if state.is_running]
    spans = [add(state.joints_mm[-1], scaled(state.joints_mm[0], -1)) for state in running]
    step = spans[0][0] * (1 - last_share) / (count - 1)
    step = 5 * round(step / 5)
    aside = spans[0][1] / max(spans[0][0], 1)
    if min(step, spans[0][0] * last_share) < _SHORTEST_MM:
        return
    ends = [(heading(state.input_axis), heading(state.output_axis)) for state in running]
    choices = [sign * size for size in _BENDS_DEG[count] for sign in (1, -1)]
    for chosen in product(choices, repeat=count - 1):
        slopes = list(accumulate(chosen, initial=ends[0][0].real))[1:]
        drops = accumulate(step * math.tan(math.radians(slope)) for slope in slopes)
        bearings = tuple((step * n, round(step * n * aside), -round(drop)) for n, drop in enumerate(drops, 1))
        ahead = [heading(add(end, scaled(start, -1))) for start, end in pairwise([(0, 0, 0), *bearings])]
        running_bends = []
        for span, (into, out) in zip(spans, ends, strict=True):
            headings = [into, *ahead, heading(add(span, scaled(bearings[-1], -1))), out]
            running_bends.append([after - before for before, after in pairwise(headings)])
        yield bearings, running_bends


def _judged(
    ways: Sequence[_Way], phasings: Sequence[tuple[int, ...]], shims: Sequence[float], limits: _Limits
) -> Iterator[tuple[float, tuple[Vector, ...], tuple[float, ...], float]]:
    # No phasing cures a bend that is too sharp, so only the gentlest ways are worth the sums.
    for shim in shims:
        tilted = [(bearings, [[*state[:-1], state[-1] + shim] for state in running]) for bearings, running in ways]
        tilted.sort(key=lambda way: max(abs(bend) for state in way[1] for bend in state))
        for phasing in phasings:
            phases = (*phasing, 0)
            turns = _turns(phases)
            for bearings, running in tilted[: 60 if shim else 150]:
                yield limits.strain(running, turns) + abs(shim) / 50, bearings, phases, shim


def _turns(phases_deg: Sequence[float]) -> list[complex]:
    turned = accumulate(phases_deg, initial=0.0)
    return [(-1) ** index * cmath.rect(1, math.radians(-2 * angle)) for index, angle in enumerate(turned)]


def _turned_once(run: Run, present: tuple[float, ...]) -> Iterator[tuple[float, ...]]:
    axes, phases = chain(run, next(state for state in run.states if state.is_running))
    if len(phases) == len(present):  # Not with a double joint.
        for index in range(len(present)):
            yield (*present[:index], round(best_phase(axes, phases, index)), *present[index + 1 :])


def _laid(run: Run, bearings: tuple[Vector, ...] | None, shim_deg: float) -> tuple[State, ...]:
    """The run's states with those bearings and that shim. Empty if no shaft could lie so."""

    def moved(state: State) -> State:
        first, *inner, last = state.joints_mm
        if bearings is not None:
            inner = [add(first, bearing) for bearing in bearings]
        return replace(state, joints_mm=(first, *inner, last), output_axis=shimmed(state.output_axis, shim_deg))

    try:
        return tuple(map(moved, run.states))
    except InputError:
        return ()
