"""Calculators for the double joints of driven steering axles."""

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalog import queries
from catalog.rules import designs
from sizing.calculators.base import Answer, Calculator, FigureOutput, ProductCode, Words
from sizing.calculators.inputs import Number
from sizing.engine import steering
from sizing.engine.bearings import Support
from sizing.engine.powertrain import DEFAULTS


def _movement(**given: float) -> Answer:
    return vars(steering.movement(**given))


MOVEMENT = Calculator(
    slug="steering-joint",
    title=_("Movement of a steering joint"),
    summary=_("Where to set a double joint against the king pin, and how far its half shaft travels."),
    source="Klein 9; Elbe 7.2",
    inputs=[
        Number("joint_distance_mm", _("Between the two crosses"), 76),
        Number("steering_angle_deg", _("Steering angle"), 42),
        Number("equal_speed_angle_deg", _("Angle of equal speed"), default=32, hint=_("The makers advise 30° to 35°.")),
        Number("cross_offset_mm", _("Offset of a cross's axes"), 8, default=0),
    ],
    outputs=[
        FigureOutput("centre_offset_mm", _("Centre offset, towards the wheel"), "mm"),
        FigureOutput("travel_mm", _("Axial travel"), "mm"),
        FigureOutput("pulsation_mm", _("Travel twice a turn"), "mm"),
        FigureOutput("yoke_shift_input_mm", _("Shift of the yoke, driving side"), "mm"),
        FigureOutput("yoke_shift_output_mm", _("Shift of the yoke, wheel side"), "mm"),
    ],
    calculate=_movement,
)


def _axle(
    steering_angle_deg: float, span_mm: float, overhang_mm: float, shaft_diameter_mm: float, **given: float
) -> Answer:
    axle = steering.SteeredAxle(**given)
    answer: Answer = {name: getattr(axle, name) for name in ("engine_side_nm", "wheel_side_nm", "torque_nm")}
    joints = queries.products().filter(
        design=designs.STEERING, limit_torque_nm__gte=axle.torque_nm, max_angle_deg__gte=steering_angle_deg
    )
    joint = joints.order_by("limit_torque_nm").first()
    if not joint:
        return answer | {"note": gettext("No double joint with a known torque carries this at that angle.")}
    answer |= {
        "product": joint.code,
        "note": gettext("Its torque falls at full lock. Ask the maker if this axle does most of the driving."),
    }
    if joint.joint_distance_mm:
        force = steering.side_force(axle.torque_nm, steering_angle_deg, joint.joint_distance_mm)
        support = Support(span_mm, overhang_mm)
        answer["near_bearing_n"], answer["far_bearing_n"] = support.reactions(force)
        answer["sag_mm"], answer["tilt_deg"] = steering.flexure(force, support, shaft_diameter_mm)
    return answer


AXLE = Calculator(
    slug="steering-axle",
    title=_("Size of a steering joint"),
    summary=_("The smallest double joint for a driven steering axle, and the load on its half shaft at full lock."),
    source="Klein 10; Elbe 7.3. The default friction and efficiencies are Shaftbook's own",
    inputs=[
        Number("engine_torque_nm", _("Engine torque"), 700),
        Number("first_gear_ratio", _("First gear"), 6.5),
        Number("transfer_low_ratio", _("Transfer box, low ratio"), 1.7),
        Number("front_torque_share", _("Share of this axle"), 0.33),
        Number("differential_ratio", _("Ratio of the differential"), 2.1),
        Number("hub_ratio", _("Ratio in the hub"), 3.2, default=1),
        Number("axle_load_kg", _("Axle load"), 5000),
        Number("tyre_radius_m", _("Tyre radius"), 0.5),
        Number("steering_angle_deg", _("Full lock"), 40),
        Number("span_mm", _("Half shaft: between its bearings"), 600),
        Number("overhang_mm", _("Half shaft: near bearing to cross"), 70),
        Number("shaft_diameter_mm", _("Half shaft: diameter"), 50),
        Number("tyre_friction", _("Tyre friction"), default=DEFAULTS["tyre_friction"]),
        Number("gearbox_efficiency", _("Efficiency of the gearbox"), default=DEFAULTS["gearbox_efficiency"]),
        Number("transfer_efficiency", _("Efficiency of the transfer box"), default=DEFAULTS["transfer_efficiency"]),
        Number("axle_efficiency", _("Efficiency of the differential"), default=DEFAULTS["axle_efficiency"]),
        Number("hub_efficiency", _("Efficiency of the hub"), default=1),
    ],
    outputs=[
        ProductCode("product", _("Smallest that will do")),
        FigureOutput("torque_nm", _("Torque to carry, the lower side"), "Nm"),
        FigureOutput("engine_side_nm", _("Engine side"), "Nm"),
        FigureOutput("wheel_side_nm", _("Wheel side"), "Nm"),
        FigureOutput("near_bearing_n", _("Force on the near bearing"), "N"),
        FigureOutput("far_bearing_n", _("Force on the far bearing"), "N"),
        FigureOutput("sag_mm", _("Sag of the half shaft"), "mm"),
        FigureOutput("tilt_deg", _("Its tilt in the near bearing"), "°"),
        Words("note", _("Note")),
    ],
    calculate=_axle,
)
