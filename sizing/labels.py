"""What the engine's checks, figures and verdicts are called."""

from django.utils.translation import gettext_lazy as _

from core.pages.cells import Badge
from sizing.engine.results import Verdict

CHECKS = {
    "equivalent_angle": _("Equivalent angle"),
    "torsional_acceleration": _("Torsional acceleration"),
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
