"""A shaft in its place in a run: its angles and lengths over all states, worked out once for all its checks."""

from typing import NamedTuple

from catalog.rules import designs
from sizing.engine.driveline import Run
from sizing.engine.duty import Duty
from sizing.engine.shafts import Shaft


class Extreme(NamedTuple):
    value: float
    state: str


class Piece:
    def __init__(self, run: Run, index: int, duty: Duty) -> None:
        self.run, self.index, self.duty = run, index, duty
        self.number = index + 1
        self.shaft: Shaft = run.shafts[index]
        self.figures = self.shaft.figures
        self.is_front_half, self.is_rear_half = index in run.front_halves, index - 1 in run.front_halves
        # What ends at a centre bearing owns only the joint at its start.
        carried = self.shaft.design == designs.MIDSHIP or self.is_front_half
        self.joints = {"start": index} if carried else {"start": index, "end": index + 1}
        running = [
            Extreme(state.angles_deg[joint], state.name)
            for state in run.states
            if state.is_running
            for joint in self.joints.values()
        ]
        self.angle, self.least_angle = max(running), min(running)
        lengths = [Extreme(state.lengths_mm[index], state.name) for state in run.states]
        self.longest, self.shortest = max(lengths), min(lengths)
        self.slides = self.shaft.design in designs.WITH_SPLINE and not self.is_rear_half
        self.lacks_for_ends, self.flange_to_flange = self._flange_to_flange()

    def peak_angle(self, joint: int, *, running_only: bool = False) -> Extreme:
        states = (state for state in self.run.states if state.is_running or not running_only)
        return max(Extreme(state.angles_deg[joint], state.name) for state in states)

    @property
    def laden(self) -> Extreme:
        """Flange to flange in the state called “laden”, or else in the first running one."""
        running = [each for each, state in zip(self.flange_to_flange, self.run.states, strict=True) if state.is_running]
        return next((each for each in running if each.state == "laden"), running[0])

    @property
    def tube_figures(self) -> tuple[str, str]:
        if self.is_rear_half and self.figures.rear_tube_mm is not None:
            return "rear_tube_mm", "rear_tube_wall_mm"
        return "tube_mm", "tube_wall_mm"

    @property
    def tube(self) -> tuple[float, float] | None:
        diameter, wall = (getattr(self.figures, name) for name in self.tube_figures)
        return None if diameter is None or wall is None else (diameter, wall)

    @property
    def length_mm(self) -> float | None:
        """The length that its mass and inertia go by."""
        if self.shaft.compressed_length_mm is not None or self.slides:
            return self.shaft.compressed_length_mm
        # A midship shaft has the flange of its own joint, and lacks that of the next.
        if self.shaft.design == designs.MIDSHIP:
            return self.longest.value
        return max(self.flange_to_flange).value if self.flange_to_flange else None

    def _flange_to_flange(self) -> tuple[tuple[str, ...], list[Extreme]]:
        """In each state: the distance of the joints, and from each joint to its flange."""
        single = "single_flange_to_joint_mm" if self.shaft.design in designs.WITH_DOUBLE_JOINT else "flange_to_joint_mm"
        terms: list[tuple[str, float]] = []
        for end in ("start", "end"):
            double = self.shaft.has_double_joint(end)
            terms += [("flange_to_joint_mm", 1), ("joint_distance_mm", 0.5)] if double else [(single, 1)]
        if lacks := self.shaft.lacks(*dict(terms)):
            return lacks, []
        ends_mm = sum(share * getattr(self.figures, name) for name, share in terms)
        tubes = slice(self.index, self.index + (2 if self.is_front_half else 1))
        return (), [Extreme(sum(state.lengths_mm[tubes]) + ends_mm, state.name) for state in self.run.states]
