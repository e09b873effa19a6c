"""Whether the output of a whole run turns evenly."""

import math
from collections.abc import Iterator

from sizing.engine.driveline import Run
from sizing.engine.duty import Duty
from sizing.engine.geometry import State
from sizing.engine.kinematics import angular_speed, equivalent_angle
from sizing.engine.results import Check, Verdict, at_most
from sizing.engine.vectors import Vector, add, unit

EQUIVALENT_ANGLE_LIMIT_DEG = 3
ACCELERATION_LIMIT = 300


def checks(run: Run, duty: Duty) -> Iterator[Check]:
    angle, state = max((equivalent_angle(*chain(run, each)), each.name) for each in run.states if each.is_running)
    verdict = at_most(angle, EQUIVALENT_ANGLE_LIMIT_DEG)
    source = "Klein 6.5, Elbe 3, Spicer"
    yield Check("equivalent_angle", None, angle, EQUIVALENT_ANGLE_LIMIT_DEG, "°", verdict, source, state)

    # Not `fluctuation`, whose range is that of one joint: several can add up to more.
    unevenness = math.tan(math.radians(angle)) * math.sin(math.radians(angle))
    value = None if duty.rpm is None else angular_speed(duty.rpm) ** 2 * unevenness
    verdict = at_most(value, ACCELERATION_LIMIT, beyond=Verdict.WARN)
    source = "Dana, drive axle application guidelines"
    missing = duty.lacks_for_speed
    yield Check("torsional_acceleration", None, value, ACCELERATION_LIMIT, "rad/s²", verdict, source, state, missing)


def chain(run: Run, state: State) -> tuple[list[Vector], list[float]]:
    """The axes and phases from input to output. A centred double joint is two joints that halve its angle."""
    doubles = {index for index, shaft in enumerate(run.shafts) if shaft.has_double_joint("start")}
    doubles |= {index + 1 for index, shaft in enumerate(run.shafts) if shaft.has_double_joint("end")}
    axes, phases = [state.input_axis], []
    for joint, after in enumerate(state.axes[1:]):
        if joint in doubles:
            axes.append(unit(add(axes[-1], after)))
            phases.append(0.0)
        axes.append(after)
        if joint < len(run.shafts):
            phases.append(run.shafts[joint].phase_deg)
    return axes, phases
