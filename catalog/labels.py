"""What each figure of a product or a printed table is called, and its unit."""

from typing import NamedTuple

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise


class FigureLabel(NamedTuple):
    text: StrOrPromise
    unit: str = ""

    def __str__(self) -> str:
        return f"{self.text} ({self.unit})" if self.unit else str(self.text)


_LABELS = {
    "limit_torque_nm": FigureLabel(_("Limit torque"), "Nm"),
    "limit_torque_knm": FigureLabel(_("Limit torque"), "kNm"),
    "catalogue_torque_nm": FigureLabel(_("Catalogue torque"), "Nm"),
    "alternating_torque_nm": FigureLabel(_("Fatigue torque, alternating"), "Nm"),
    "pulsating_torque_nm": FigureLabel(_("Fatigue torque, pulsating"), "Nm"),
    "friction_torque_nm": FigureLabel(_("Friction torque of the flange"), "Nm"),
    "friction_torque_knm": FigureLabel(_("Friction torque"), "kNm"),
    "joint_rating_nm": FigureLabel(_("Joint load rating"), "Nm"),
    "max_angle_deg": FigureLabel(_("Largest angle"), "°"),
    "running_angle_deg": FigureLabel(_("Largest angle while running"), "°"),
    "bearing_angle_deg": FigureLabel(_("Largest angle at the centre bearing"), "°"),
    "single_angle_deg": FigureLabel(_("Largest angle of the single joint"), "°"),
    "equal_speed_angle_deg": FigureLabel(_("Angle of equal speed"), "°"),
    "travel_angle_deg": FigureLabel(_("Angle that the travel is given for"), "°"),
    "max_rpm": FigureLabel(_("Top speed"), "rpm"),
    "up_to_rpm": FigureLabel(_("Up to"), "rpm"),
    "speed_angle_limit": FigureLabel(_("Speed × angle"), "rpm·°"),
    "min_temperature_c": FigureLabel(_("Lowest temperature"), "°C"),
    "max_temperature_c": FigureLabel(_("Highest temperature"), "°C"),
    "peak_temperature_c": FigureLabel(_("Highest temperature, briefly"), "°C"),
    # Lengths
    "swing_mm": FigureLabel(_("Swing diameter"), "mm"),
    "flange_to_joint_mm": FigureLabel(_("Flange to joint"), "mm"),
    "single_flange_to_joint_mm": FigureLabel(_("Flange to the single joint"), "mm"),
    "joint_distance_mm": FigureLabel(_("Between the crosses of a double joint"), "mm"),
    "joint_length_mm": FigureLabel(_("Flange to flange"), "mm"),
    "min_length_mm": FigureLabel(_("Shortest length"), "mm"),
    "max_length_mm": FigureLabel(_("Longest length"), "mm"),
    "front_length_mm": FigureLabel(_("Shortest front part"), "mm"),
    "fixed_joint_mm": FigureLabel(_("Length of the fixed joint"), "mm"),
    "sliding_joint_mm": FigureLabel(_("Length of the sliding joint"), "mm"),
    "slip_mm": FigureLabel(_("Slip"), "mm"),
    "min_slip_mm": FigureLabel(_("Slip of the shortest"), "mm"),
    # Tubes and splines
    "tube": FigureLabel(_("Tube"), "mm"),
    "tube_mm": FigureLabel(_("Tube diameter"), "mm"),
    "tube_wall_mm": FigureLabel(_("Tube wall"), "mm"),
    "rear_tube": FigureLabel(_("Second tube"), "mm"),
    "rear_tube_mm": FigureLabel(_("Second tube's diameter"), "mm"),
    "rear_tube_wall_mm": FigureLabel(_("Second tube's wall"), "mm"),
    "tube_seat_mm": FigureLabel(_("Seat of the tube"), "mm"),
    "spline": FigureLabel(_("Sliding spline"), "mm"),
    "spline_mm": FigureLabel(_("Spline diameter"), "mm"),
    "hub_spline": FigureLabel(_("Spline of the flange"), "mm"),
    "effective_diameter_m": FigureLabel(_("Pitch diameter × cosine of the flank angle"), "m"),
    "overlap_m": FigureLabel(_("Least overlap"), "m"),
    # Masses
    "mass_kg": FigureLabel(_("Mass"), "kg"),
    "mass_length_mm": FigureLabel(_("Length that the mass is given for"), "mm"),
    "min_mass_kg": FigureLabel(_("Mass of the shortest"), "kg"),
    "bare_mass_kg": FigureLabel(_("Mass without tube"), "kg"),
    "tube_mass_kg_per_m": FigureLabel(_("Mass of the tube"), "kg/m"),
    "tube_mass_kg_per_100mm": FigureLabel(_("Mass of 100 mm of tube"), "kg"),
    "rear_tube_mass_kg_per_m": FigureLabel(_("Mass of the second tube"), "kg/m"),
    "inertia_kgm2": FigureLabel(_("Inertia"), "kg·m²"),
    "bare_inertia_kgm2": FigureLabel(_("Inertia without tube"), "kg·m²"),
    "tube_inertia_kgm2_per_m": FigureLabel(_("Inertia of the tube"), "kg·m²/m"),
    "tube_inertia_kgm2_per_100mm": FigureLabel(_("Inertia of 100 mm of tube"), "kg·m²"),
    "bare_stiffness_1e5": FigureLabel(_("Stiffness without tube"), "10⁵ Nm/rad"),
    "tube_stiffness_1e5": FigureLabel(_("Stiffness of 1 m of tube"), "10⁵ Nm/rad"),
    # Flanges and bolts
    "flange": FigureLabel(_("Flange")),
    "flange_mm": FigureLabel(_("Flange diameter"), "mm"),
    "thickness_mm": FigureLabel(_("Thickness"), "mm"),
    "pitch_circle_mm": FigureLabel(_("Pitch circle"), "mm"),
    "holes": FigureLabel(_("Holes")),
    "hole_mm": FigureLabel(_("Hole diameter"), "mm"),
    "spigot_mm": FigureLabel(_("Spigot diameter"), "mm"),
    "spigot_depth_mm": FigureLabel(_("Spigot depth"), "mm"),
    "spigot_fit": FigureLabel(_("Fit of the spigot")),
    "slot_mm": FigureLabel(_("Slot"), "mm"),
    "clearance_mm": FigureLabel(_("Clearance"), "mm"),
    "run_out_mm": FigureLabel(_("Run-out"), "mm"),
    "thread": FigureLabel(_("Thread")),
    "bolt_length_mm": FigureLabel(_("Bolt length"), "mm"),
    "spanner_mm": FigureLabel(_("Spanner"), "mm"),
    "grip_mm": FigureLabel(_("Grip"), "mm"),
    "nut_height_mm": FigureLabel(_("Height of the nut"), "mm"),
    # Crosses and centre bearings
    "cross_length_mm": FigureLabel(_("Length across the bushes"), "mm"),
    "bush_mm": FigureLabel(_("Bush diameter"), "mm"),
    "cross_offset_mm": FigureLabel(_("Offset of the cross's axes"), "mm"),
    "fits": FigureLabel(_("Fits sizes")),
    "variant": FigureLabel(_("Variant")),
    "bearing_bore_mm": FigureLabel(_("Bearing bore"), "mm"),
    "bearing_height_mm": FigureLabel(_("Height of the bearing"), "mm"),
    "housing_length_mm": FigureLabel(_("Housing length"), "mm"),
    "housing_width_mm": FigureLabel(_("Housing width"), "mm"),
    "hole_distance_mm": FigureLabel(_("Between the bolt holes"), "mm"),
    "long_hole": FigureLabel(_("Long hole"), "mm"),
    "flange_to_bearing_mm": FigureLabel(_("Flange to bearing"), "mm"),
    "flange_to_tube_mm": FigureLabel(_("Flange to tube"), "mm"),
    "bearing_to_joint_mm": FigureLabel(_("Bearing to joint"), "mm"),
    # Steering-axle joints
    "yoke_height_mm": FigureLabel(_("Height of the yoke"), "mm"),
    "shoulder_distance_mm": FigureLabel(_("Between the shoulders"), "mm"),
    "centre_offset_mm": FigureLabel(_("Centre offset"), "mm"),
    "travel_mm": FigureLabel(_("Axial travel"), "mm"),
    "pulsation_mm": FigureLabel(_("Travel twice a turn"), "mm"),
    # Shock factors
    "shock_flexible": FigureLabel(_("With a flexible coupling")),
    "shock_rigid": FigureLabel(_("Without a flexible coupling")),
    "shock_factor": FigureLabel(_("Shock factor")),
    "least_shock_factor": FigureLabel(_("Least shock factor")),
    # Limits of measurements
    "backlash_limit_mm": FigureLabel(_("Spline backlash"), "mm"),
    "tube_run_out_limit_mm": FigureLabel(_("Tube run-out"), "mm"),
    "bending_torque_limit_nm": FigureLabel(_("Bending torque of a joint"), "Nm"),
}


def label(figure: str) -> FigureLabel:
    if figure.startswith("torque_nm_at_"):
        return FigureLabel(_("Torque at %s rpm") % figure.removeprefix("torque_nm_at_"), "Nm")
    return _LABELS[figure]
