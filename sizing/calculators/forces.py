"""Calculators of the forces that a shaft puts on its neighbours."""

from django.utils.translation import gettext_lazy as _

from catalog import printed
from sizing.calculators.base import Answer, Calculator, FigureOutput
from sizing.calculators.inputs import Choice, Number
from sizing.engine import bearings


def _bearings(arrangement: str, **given: float) -> Answer:
    supports = {
        end: bearings.Support(given.pop(f"{end}_span_mm"), given.pop(f"{end}_overhang_mm"))
        for end in ("input", "output")
    }
    load = bearings.bending(w_arrangement=arrangement == "w", **given)
    forces = (*load.on_input(supports["input"]), *load.on_output(supports["output"]))
    return dict(zip(("input_near_n", "input_far_n", "output_near_n", "output_far_n"), forces, strict=True))


BEARINGS = Calculator(
    slug="bearing-forces",
    title=_("Bearing forces"),
    summary=_("The greatest radial forces, twice in each turn, on the bearings on either side of a shaft."),
    source="Klein 7.1 and 7.2; Elbe 5; Spicer's scheme for unequal angles",
    inputs=[
        Choice(
            "arrangement",
            _("Arrangement"),
            choices=[("z", _("Z: bent down and back up")), ("w", _("W: bent the same way twice"))],
        ),
        Number("torque_nm", _("Torque"), 5000),
        Number("input_angle_deg", _("Angle of the first joint"), 6),
        Number("output_angle_deg", _("Angle of the second joint"), 5),
        Number("length_mm", _("Length between the joints"), 1500),
        Number("input_span_mm", _("Input: between its bearings"), 250),
        Number("input_overhang_mm", _("Input: near bearing to joint"), 160),
        Number("output_span_mm", _("Output: between its bearings"), 140),
        Number("output_overhang_mm", _("Output: near bearing to joint"), 180),
    ],
    outputs=[
        FigureOutput("input_near_n", _("Input, near bearing"), "N"),
        FigureOutput("input_far_n", _("Input, far bearing"), "N"),
        FigureOutput("output_near_n", _("Output, near bearing"), "N"),
        FigureOutput("output_far_n", _("Output, far bearing"), "N"),
    ],
    calculate=_bearings,
)


def _sliding(torque_nm: float, angle_deg: float, spline: str, friction: float) -> Answer:
    profile, reference_mm = printed.spline_profiles()[spline], float(spline.partition("x")[0])
    return {
        "force_n": bearings.sliding_force(
            torque_nm, angle_deg, profile.effective_diameter_mm, profile.overlap_mm, friction
        ),
        "elbe_n": bearings.elbe_sliding_force(torque_nm, angle_deg, reference_mm, profile.overlap_mm, friction),
        "spicer_n": bearings.sliding_force(torque_nm, angle_deg, reference_mm, None, friction),
    }


SLIDING = Calculator(
    slug="sliding-force",
    title=_("Sliding force"),
    summary=_("The axial force that it takes to slide a spline under torque."),
    source="Klein 7.3; Elbe 5.3; Spicer, Load on connection bearings",
    inputs=[
        Number("torque_nm", _("Torque"), 5000),
        Number("angle_deg", _("Angle"), 6),
        Choice(
            "spline",
            _("Spline, DIN 5480"),
            "62x2",
            choices=[(each, each.replace("x", " × ")) for each in printed.spline_profiles()],
        ),
        Number(
            "friction",
            _("Friction"),
            default=bearings.COATED_SPLINE_FRICTION,
            hint=_("Klein: 0.06 coated, 0.1 hardened. Elbe: 0.08 coated, 0.11 to 0.15 steel on steel."),
        ),
    ],
    outputs=[
        FigureOutput("force_n", _("By Klein"), "N"),
        FigureOutput("elbe_n", _("By Elbe, with the nominal diameter"), "N"),
        FigureOutput("spicer_n", _("By Spicer, with the nominal diameter"), "N"),
    ],
    calculate=_sliding,
)
