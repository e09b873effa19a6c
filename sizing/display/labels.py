"""What the engine's inputs, checks, figures and verdicts are called."""

from django.utils.translation import gettext_lazy as _

from core.pages.cells import Badge
from sizing.engine.results import Verdict

CHECKS = {
    "equivalent_angle": _("Equivalent angle"),
    "torsional_acceleration": _("Torsional acceleration"),
    "as_fitted": _("Shafts as fitted"),
    "own_figures": _("The vehicle's own figures"),
    "verifiable": _("Verifying again"),
    "torque": _("Torque"),
    "double_joint_torque": _("Torque of the double joint"),
    "flange": _("Flange"),
    "flange_friction": _("Flange friction"),
    "joint_life": _("Joint life"),
    "joint_angle": _("Joint angle"),
    "bearing_angle": _("Angle at the centre bearing"),
    "running_angle": _("Running angle"),
    "min_angle": _("Smallest angle"),
    "speed": _("Speed"),
    "speed_angle": _("Speed × angle"),
    "critical_speed": _("Critical speed"),
    "mass_acceleration": _("Mass acceleration"),
    "slip": _("Slip left"),
    "slip_reserve": _("Slip reserve"),
    "fixed_length": _("Change of length"),
    "stated_length": _("Stated length against the joints"),
    "room": _("Room for the shortest shaft"),
    "min_length": _("Shortest length"),
    "max_length": _("Longest length"),
    "swing": _("Swing diameter"),
    "min_temperature": _("Lowest temperature"),
    "max_temperature": _("Highest temperature"),
    "input_bearing_force": _("Force on the input's bearing"),
    "output_bearing_force": _("Force on the output's bearing"),
    "order_length": _("Length to order"),
    "sliding_force": _("Sliding force"),
    "mass": _("Mass"),
    "balancing_speed": _("Balancing speed"),
    "residual_unbalance": _("Permitted unbalance"),
    "bolt_torque": _("Bolt torque"),
}

# The stylesheet knows these tones by the names of the due states.
BADGES = {
    Verdict.FAIL: Badge(_("Fail"), "failed"),
    Verdict.INCOMPLETE: Badge(_("Incomplete"), "unknown"),
    Verdict.UNKNOWN: Badge(_("Unknown"), "unknown"),
    Verdict.WARN: Badge(_("Warn"), "due"),
    Verdict.PASS: Badge(_("Pass"), "ok"),
}
FIELDS = {
    "wheelbase_mm": _("Wheelbase"),
    "axle_rise_mm": _("Height of the axle's joint"),
    "layout": _("Layout"),
    "engine": _("Engine"),
    "cylinders": _("Cylinders"),
    "flexible_coupling": _("Flexible coupling"),
    "engine_torque_nm": _("Engine torque"),
    "engine_max_rpm": _("Engine's top speed"),
    "converter_stall_ratio": _("Converter's stall ratio"),
    "converter_at": _("Converter is at the"),
    "first_gear_ratio": _("First gear"),
    "top_gear_ratio": _("Top gear"),
    "gearbox_length_mm": _("Gearbox length"),
    "gearbox_flange": _("Gearbox flange"),
    "transfer_low_ratio": _("Transfer box, low"),
    "transfer_high_ratio": _("Transfer box, high"),
    "front_torque_share": _("Front share of torque"),
    "axle_ratio": _("Axle ratio"),
    "tyre_radius_m": _("Tyre radius"),
    "front_axle_loads_kg": _("Front axle loads"),
    "rear_axle_loads_kg": _("Rear axle loads"),
    "max_speed_kmh": _("Greatest road speed"),
    "retarder_torque_nm": _("Retarder torque"),
    "retarder_length_mm": _("Retarder length"),
    "pto_torque_nm": _("Take-off torque"),
    "pto_rpm": _("Take-off speed"),
    "pto_length_mm": _("Take-off's length in the driveline"),
    "pto_shaft_mm": _("Take-off shaft, joint to joint"),
    "pto_angle_deg": _("Take-off shaft's angle"),
    "pto_life_h": _("Take-off's required life"),
    "gearbox_efficiency": _("Gearbox efficiency"),
    "transfer_efficiency": _("Transfer efficiency"),
    "axle_efficiency": _("Axle efficiency"),
    "tyre_friction": _("Tyre friction"),
    "safety_factor": _("Safety factor"),
}
"""Of a powertrain and of a change, in the order in which they are shown."""
OTHER_FIELDS = {
    "compressed_length_mm": _("Compressed length"),
    "clearance_mm": _("Free diameter"),
    "load_spectrum": _("Load spectrum"),
    "torque_at_angle_nm": _("Torque at its angle"),
}
UNITS_AT_THE_ENDS = {
    "engine": (_("Engine"), _("Gearbox")),
    "transfer": (_("Gearbox"), _("Transfer box")),
    "rear": (_("Output"), _("Rear axle")),
    "inter-axle": (_("First axle"), _("Second axle")),
    "front": (_("Transfer box"), _("Front axle")),
    "pto": (_("Take-off"), _("Machine")),
}
HINTS = {
    "engine_max_rpm": _("With overrun"),
    "axle_ratio": _("With the hubs"),
    "rear_axle_loads_kg": _("Driven first: 9500 + 7000"),
    "max_speed_kmh": _("Downhill; not the limiter"),
}
