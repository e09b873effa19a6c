"""What each figure of a product or a printed table is called, and its unit."""

from typing import NamedTuple

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise


class Label(NamedTuple):
    text: StrOrPromise
    unit: str = ""

    def __str__(self) -> str:
        return f"{self.text} ({self.unit})" if self.unit else str(self.text)


_LABELS = {
    "limit_torque_nm": Label(_("Limit torque"), "Nm"),
    "limit_torque_knm": Label(_("Limit torque"), "kNm"),
    "catalogue_torque_nm": Label(_("Catalogue torque"), "Nm"),
    "alternating_torque_nm": Label(_("Fatigue torque, alternating"), "Nm"),
    "pulsating_torque_nm": Label(_("Fatigue torque, pulsating"), "Nm"),
    "friction_torque_nm": Label(_("Friction torque of the flange"), "Nm"),
    "friction_torque_knm": Label(_("Friction torque"), "kNm"),
    "joint_rating_nm": Label(_("Joint load rating"), "Nm"),
    "max_angle_deg": Label(_("Largest angle"), "°"),
    "running_angle_deg": Label(_("Largest angle while running"), "°"),
    "bearing_angle_deg": Label(_("Largest angle at the centre bearing"), "°"),
    "single_angle_deg": Label(_("Largest angle of the single joint"), "°"),
    "equal_speed_angle_deg": Label(_("Angle of equal speed"), "°"),
    "travel_angle_deg": Label(_("Angle that the travel is given for"), "°"),
    "max_rpm": Label(_("Top speed"), "rpm"),
    "up_to_rpm": Label(_("Up to"), "rpm"),
    "speed_angle_limit": Label(_("Speed × angle"), "rpm·°"),
    "min_temperature_c": Label(_("Lowest temperature"), "°C"),
    "max_temperature_c": Label(_("Highest temperature"), "°C"),
    "peak_temperature_c": Label(_("Highest temperature, briefly"), "°C"),
    # Lengths
    "swing_mm": Label(_("Swing diameter"), "mm"),
    "flange_to_joint_mm": Label(_("Flange to joint"), "mm"),
    "single_flange_to_joint_mm": Label(_("Flange to the single joint"), "mm"),
    "joint_distance_mm": Label(_("Between the crosses of a double joint"), "mm"),
    "joint_length_mm": Label(_("Flange to flange"), "mm"),
    "min_length_mm": Label(_("Shortest length"), "mm"),
    "max_length_mm": Label(_("Longest length"), "mm"),
    "front_length_mm": Label(_("Shortest front part"), "mm"),
    "fixed_joint_mm": Label(_("Length of the fixed joint"), "mm"),
    "sliding_joint_mm": Label(_("Length of the sliding joint"), "mm"),
    "slip_mm": Label(_("Slip"), "mm"),
    "min_slip_mm": Label(_("Slip of the shortest"), "mm"),
    # Tubes and splines
    "tube": Label(_("Tube"), "mm"),
    "tube_mm": Label(_("Tube diameter"), "mm"),
    "tube_wall_mm": Label(_("Tube wall"), "mm"),
    "rear_tube": Label(_("Second tube"), "mm"),
    "rear_tube_mm": Label(_("Second tube's diameter"), "mm"),
    "rear_tube_wall_mm": Label(_("Second tube's wall"), "mm"),
    "tube_seat_mm": Label(_("Seat of the tube"), "mm"),
    "spline": Label(_("Sliding spline"), "mm"),
    "spline_mm": Label(_("Spline diameter"), "mm"),
    "hub_spline": Label(_("Spline of the flange"), "mm"),
    "effective_diameter_m": Label(_("Pitch diameter × cosine of the flank angle"), "m"),
    "overlap_m": Label(_("Least overlap"), "m"),
    # Masses
    "mass_kg": Label(_("Mass"), "kg"),
    "mass_length_mm": Label(_("Length that the mass is given for"), "mm"),
    "min_mass_kg": Label(_("Mass of the shortest"), "kg"),
    "bare_mass_kg": Label(_("Mass without tube"), "kg"),
    "tube_mass_kg_per_m": Label(_("Mass of the tube"), "kg/m"),
    "tube_mass_kg_per_100mm": Label(_("Mass of 100 mm of tube"), "kg"),
    "rear_tube_mass_kg_per_m": Label(_("Mass of the second tube"), "kg/m"),
    "inertia_kgm2": Label(_("Inertia"), "kg·m²"),
    "bare_inertia_kgm2": Label(_("Inertia without tube"), "kg·m²"),
    "tube_inertia_kgm2_per_m": Label(_("Inertia of the tube"), "kg·m²/m"),
    "tube_inertia_kgm2_per_100mm": Label(_("Inertia of 100 mm of tube"), "kg·m²"),
    "bare_stiffness_1e5": Label(_("Stiffness without tube"), "10⁵ Nm/rad"),
    "tube_stiffness_1e5": Label(_("Stiffness of 1 m of tube"), "10⁵ Nm/rad"),
    # Flanges and bolts
    "flange": Label(_("Flange")),
    "flange_mm": Label(_("Flange diameter"), "mm"),
    "thickness_mm": Label(_("Thickness"), "mm"),
    "pitch_circle_mm": Label(_("Pitch circle"), "mm"),
    "holes": Label(_("Holes")),
    "hole_mm": Label(_("Hole diameter"), "mm"),
    "spigot_mm": Label(_("Spigot diameter"), "mm"),
    "spigot_depth_mm": Label(_("Spigot depth"), "mm"),
    "spigot_fit": Label(_("Fit of the spigot")),
    "slot_mm": Label(_("Slot"), "mm"),
    "clearance_mm": Label(_("Clearance"), "mm"),
    "run_out_mm": Label(_("Run-out"), "mm"),
    "thread": Label(_("Thread")),
    "bolt_length_mm": Label(_("Bolt length"), "mm"),
    "spanner_mm": Label(_("Spanner"), "mm"),
    "grip_mm": Label(_("Grip"), "mm"),
    "nut_height_mm": Label(_("Height of the nut"), "mm"),
    # Crosses and centre bearings
    "cross_length_mm": Label(_("Length across the bushes"), "mm"),
    "bush_mm": Label(_("Bush diameter"), "mm"),
    "cross_offset_mm": Label(_("Offset of the cross's axes"), "mm"),
    "fits": Label(_("Fits sizes")),
    "variant": Label(_("Variant")),
    "bearing_bore_mm": Label(_("Bearing bore"), "mm"),
    "bearing_height_mm": Label(_("Height of the bearing"), "mm"),
    "housing_length_mm": Label(_("Housing length"), "mm"),
    "housing_width_mm": Label(_("Housing width"), "mm"),
    "hole_distance_mm": Label(_("Between the bolt holes"), "mm"),
    "long_hole": Label(_("Long hole"), "mm"),
    "flange_to_bearing_mm": Label(_("Flange to bearing"), "mm"),
    "flange_to_tube_mm": Label(_("Flange to tube"), "mm"),
    "bearing_to_joint_mm": Label(_("Bearing to joint"), "mm"),
    # Steering-axle joints
    "yoke_height_mm": Label(_("Height of the yoke"), "mm"),
    "shoulder_distance_mm": Label(_("Between the shoulders"), "mm"),
    "centre_offset_mm": Label(_("Centre offset"), "mm"),
    "travel_mm": Label(_("Axial travel"), "mm"),
    "pulsation_mm": Label(_("Travel twice a turn"), "mm"),
    # Shock factors
    "shock_flexible": Label(_("With a flexible coupling")),
    "shock_rigid": Label(_("Without a flexible coupling")),
    "shock_factor": Label(_("Shock factor")),
    "least_shock_factor": Label(_("Least shock factor")),
    # Limits of measurements
    "backlash_limit_mm": Label(_("Spline backlash"), "mm"),
    "tube_run_out_limit_mm": Label(_("Tube run-out"), "mm"),
    "bending_torque_limit_nm": Label(_("Bending torque of a joint"), "Nm"),
}


def label(figure: str) -> Label:
    if (rpm := figure.removeprefix("torque_nm_at_")) != figure:
        return Label(_("Torque at %s rpm") % rpm, "Nm")
    return _LABELS[figure]
