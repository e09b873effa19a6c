"""Calculators on the geometry of a shaft: its length, its phase, and the motion behind a joint."""

from django.utils.translation import gettext_lazy as _

from catalog.rules.ranges import InputError
from catalog.rules.wording import later
from sizing.calculators.base import Answer, Calculator, FigureOutput, VerdictOutput
from sizing.calculators.inputs import Number
from sizing.engine import kinematics, tubes
from sizing.engine.checks.evenness import EQUIVALENT_ANGLE_LIMIT_DEG
from sizing.engine.ranges import RANGES
from sizing.engine.results import at_most
from sizing.engine.vectors import angle_between


def _tube(tube_mm: float, tube_wall_mm: float, rpm: float, length_mm: float | None) -> Answer:
    rules = {"longest_mm": tubes.KLEIN, "utmost_mm": tubes.KLEIN_UTMOST, "elbe_mm": tubes.ELBE}
    answer: Answer = {name: tubes.longest_tube(tube_mm, tube_wall_mm, rpm, rule) for name, rule in rules.items()}
    if length_mm:
        permitted = tubes.permitted_speed(tube_mm, tube_wall_mm, length_mm)
        answer["critical_rpm"] = tubes.critical_speed(tube_mm, tube_wall_mm, length_mm)
        answer |= {"permitted_rpm": permitted, "verdict": at_most(rpm, permitted, band=tubes.WARNING_BAND)}
    return answer


TUBE = Calculator(
    slug="tube",
    title=_("Longest tube"),
    summary=_("How far apart the joints of a steel tube may be at a speed, before it comes near to whirling."),
    source="Klein 8.4; Elbe 6.8; Kempf, equations 15 and 16",
    inputs=[
        Number("tube_mm", _("Tube diameter"), 120),
        Number("tube_wall_mm", _("Wall"), 4, hint=_("Half the diameter for a solid rod.")),
        Number("rpm", _("Top speed"), 3000),
        Number("length_mm", _("Length between the joints"), optional=True, hint=_("To judge a given shaft.")),
    ],
    outputs=[
        FigureOutput("longest_mm", _("Longest, at 0.6 of the critical speed"), "mm"),
        FigureOutput("elbe_mm", _("By Elbe, at 0.65"), "mm"),
        FigureOutput("utmost_mm", _("By Kempf and Klein's utmost, at 0.7"), "mm"),
        VerdictOutput("verdict", _("The given length")),
        FigureOutput("critical_rpm", _("Its critical speed"), "rpm"),
        FigureOutput("permitted_rpm", _("Its permitted speed"), "rpm"),
    ],
    calculate=_tube,
)


def _phase(phase_deg: float, **given: float) -> Answer:
    axes = [kinematics.axis(given[f"{of}slope_deg"], given[f"{of}yaw_deg"]) for of in ("input_", "", "output_")]
    angles = {"input": angle_between(*axes[:2]), "output": angle_between(*axes[1:])}
    most = RANGES["angle_deg"].most
    for end, angle in angles.items():
        if angle > most:
            message = later("This bends the joint by %(angle)s°. Expected 0 to %(most)s°.", angle=angle, most=most)
            raise InputError(f"{end}_slope_deg", message)
    best = kinematics.best_phase(axes, [0])
    least = kinematics.equivalent_angle(axes, [best])
    return {f"{end}_angle_deg": angle for end, angle in angles.items()} | {
        "equivalent_angle_deg": kinematics.equivalent_angle(axes, [phase_deg]),
        "best_phase_deg": best,
        "best_equivalent_angle_deg": least,
        "verdict": at_most(least, EQUIVALENT_ANGLE_LIMIT_DEG),
    }


PHASE = Calculator(
    slug="phase",
    title=_("Best phase angle"),
    summary=_("The true angles of a shaft that is bent in two planes, and how far to turn its yokes to run evenly."),
    source="Klein 6.3; Elbe 4",
    inputs=[
        Number("input_slope_deg", _("Slope of the input"), 15, hint=_("Positive where it falls along the power flow.")),
        Number("input_yaw_deg", _("Yaw of the input"), 7, default=0, hint=_("Positive to the left.")),
        Number("slope_deg", _("Slope of the shaft"), default=0),
        Number("yaw_deg", _("Yaw of the shaft"), default=0),
        Number("output_slope_deg", _("Slope of the output"), -11.5),
        Number("output_yaw_deg", _("Yaw of the output"), 12, default=0),
        Number("phase_deg", _("Phase as it is"), default=0, hint=_("0 with the yokes in line.")),
    ],
    outputs=[
        FigureOutput("best_phase_deg", _("Best phase: the far yoke, clockwise along the power flow"), "°"),
        FigureOutput("best_equivalent_angle_deg", _("Equivalent angle at the best phase"), "°"),
        VerdictOutput("verdict", _("That, against 3°")),
        FigureOutput("equivalent_angle_deg", _("Equivalent angle as it is"), "°"),
        FigureOutput("input_angle_deg", _("Angle of the first joint"), "°"),
        FigureOutput("output_angle_deg", _("Angle of the second joint"), "°"),
    ],
    calculate=_phase,
)


def _joint(angle_deg: float, rpm: float) -> Answer:
    slowest, fastest = kinematics.speed_range(rpm, angle_deg)
    return {
        "fluctuation": kinematics.fluctuation(angle_deg),
        "lead_deg": kinematics.greatest_lead(angle_deg),
        "slowest_rpm": slowest,
        "fastest_rpm": fastest,
        "acceleration": kinematics.peak_acceleration(rpm, angle_deg),
    }


JOINT = Calculator(
    slug="joint",
    title=_("Motion behind a joint"),
    summary=_("How unevenly one joint turns, or a whole driveline with that equivalent angle."),
    source="Klein 5 and 8.6; Elbe 2",
    inputs=[Number("angle_deg", _("Angle"), 10), Number("rpm", _("Speed of the input"), 1500)],
    outputs=[
        FigureOutput("fluctuation", _("Fluctuation U")),
        FigureOutput("lead_deg", _("Greatest lead"), "°"),
        FigureOutput("slowest_rpm", _("Slowest output"), "rpm"),
        FigureOutput("fastest_rpm", _("Fastest output"), "rpm"),
        FigureOutput("acceleration", _("Greatest acceleration"), "rad/s²"),
    ],
    calculate=_joint,
)
