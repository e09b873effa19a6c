"""Every column of every printed table, held against physics and against the other tables."""

import math
from itertools import pairwise

import pytest

from catalog import printed, reference
from catalog.labels import label
from catalog.rules import designs
from catalog.rules.figures import Figures
from sizing.engine import steering

STEEL_KG_PER_M3, STEEL_SHEAR_MODULUS = 7850, 79.5e9
TABLES = reference.tables()


def having(*figures, table=""):
    """The columns that have these figures, in the units of storage."""
    found = [
        pytest.param(column.converted() | {"size": column.size}, id=f"{each.id}-{column.size}")
        for each in TABLES.values()
        for column in each.columns
        if each.id.startswith(table) and set(figures) <= set(column.converted())
    ]
    assert found, figures
    return pytest.mark.parametrize("row", found)


def section(row, tube="tube"):
    """The area in m², and the polar moment in m⁴."""
    outer = row[f"{tube}_mm"] / 1000
    inner = outer - row[f"{tube}_wall_mm"] / 500
    return math.pi * (outer**2 - inner**2) / 4, math.pi * (outer**4 - inner**4) / 32


def test_the_catalogue_is_whole():
    sizes = {table.id: len(table.columns) for table in TABLES.values() if table.design is not None}
    assert sizes == {
        "spicer-slip": 15,
        "spicer-midship": 12,
        "spicer-midship-slip": 8,
        "spicer-short-yoke": 9,
        "spicer-short-muff": 11,
        "spicer-double": 3,
        "spicer-double-one": 3,
        "klein-001": 18,
        "klein-008": 18,
        "klein-026": 10,
        "klein-052": 18,
        "klein-055": 16,
        "klein-071": 4,
        "klein-099": 1,
        "kempf": 18,
        "elbe-double": 19,
        "elbe-precision": 7,
    }
    assert len(printed.entries()) == sum(sizes.values())


@pytest.mark.parametrize("table", TABLES)
def test_a_table_names_its_source_and_each_correction_its_reason(table):
    table = TABLES[table]
    assert table.source.lower().startswith(table.maker)
    assert all(label(figure).text for figure in table.figures)
    for correction in (each for column in table.columns for each in column.corrections):
        assert (correction.figure in table.figures, bool(correction.printed), bool(correction.reason)) == (True,) * 3


def test_every_product_is_within_the_ranges_that_a_users_must_meet():
    assert all(Figures(**entry.figures()) != Figures() for entry in printed.entries().values())


@having("tube_mm", "tube_mass_kg_per_m")
def test_a_tube_weighs_what_its_section_does(row):
    assert row["tube_mass_kg_per_m"] == pytest.approx(STEEL_KG_PER_M3 * section(row)[0], rel=0.03)
    if "rear_tube_mass_kg_per_m" in row:
        assert row["rear_tube_mass_kg_per_m"] == pytest.approx(STEEL_KG_PER_M3 * section(row, "rear_tube")[0], rel=0.03)


@having("tube_mm", "tube_inertia_kgm2_per_m")
def test_a_tubes_inertia_is_that_of_its_section(row):
    assert row["tube_inertia_kgm2_per_m"] == pytest.approx(STEEL_KG_PER_M3 * section(row)[1], rel=0.03, abs=0.0005)


@having("tube_stiffness_1e5")
def test_a_tubes_stiffness_is_that_of_its_section(row):
    assert 1e5 * row["tube_stiffness_1e5"] == pytest.approx(STEEL_SHEAR_MODULUS * section(row)[1], rel=0.02)


@having("tube_mm", "limit_torque_nm")
def test_a_tube_carries_its_limit_torque_at_a_stress_that_steel_bears(row):
    assert 80e6 < row["limit_torque_nm"] * row["tube_mm"] / 2000 / section(row)[1] < 400e6


@having("tube_seat_mm")
def test_a_joint_is_pressed_into_the_bore_of_its_tube(row):
    tube = TABLES["klein-052"].column(row["size"]).converted()
    assert row["tube_seat_mm"] - (tube["tube_mm"] - 2 * tube["tube_wall_mm"]) == pytest.approx(0.3, abs=0.11)


@having("mass_kg", "inertia_kgm2", "swing_mm")
def test_the_mass_lies_within_the_swing_diameter(row):
    assert 0.2 < math.sqrt(row["inertia_kgm2"] / row["mass_kg"]) / (row["swing_mm"] / 2000) < 0.9


@having("mass_kg", "tube_mass_kg_per_m")
def test_a_shaft_weighs_more_than_its_tube(row):
    assert 1.5 < row["mass_kg"] / row["tube_mass_kg_per_m"] < 5


@having("min_slip_mm")
def test_a_longer_short_coupled_shaft_has_more_slip(row):
    assert row["min_length_mm"] < row["max_length_mm"]
    assert row["min_slip_mm"] < row["slip_mm"] < row["min_length_mm"] / 2


@having("catalogue_torque_nm")
def test_kempfs_four_torques_are_in_order(row):
    assert row["alternating_torque_nm"] < row["pulsating_torque_nm"] < row["catalogue_torque_nm"]
    assert row["limit_torque_nm"] / row["catalogue_torque_nm"] == pytest.approx(1.3, abs=0.08)


@pytest.mark.parametrize(
    "table", [each.id for each in TABLES.values() if {"limit_torque_nm", "limit_torque_knm"} & set(each.figures)]
)
def test_ratings_rise_with_size(table):
    torques = [column.converted()["limit_torque_nm"] for column in TABLES[table].columns]
    assert torques == sorted(torques)


@having("joint_rating_nm", "limit_torque_nm", "swing_mm", table="klein-")
def test_kleins_sheets_agree_with_each_other(row):
    sheet = TABLES["klein-071" if "travel_mm" in row else "klein-001"].column(row["size"]).values
    for figure in ("limit_torque_nm", "joint_rating_nm", "swing_mm", "max_angle_deg"):
        assert row[figure] == pytest.approx(sheet[figure], rel=0.06)


@having("limit_torque_nm", "swing_mm", table="spicer-")
def test_spicers_sheets_agree_with_each_other(row):
    if "joint_distance_mm" in row:
        assert row["swing_mm"] > row["joint_distance_mm"] > row["tube_mm"]
    else:
        sheet = TABLES["spicer-slip"].column(row["size"]).converted()
        assert (row["limit_torque_nm"], row["swing_mm"]) == (sheet["limit_torque_nm"], sheet["swing_mm"])


@having("flange", "pitch_circle_mm")
def test_flanges_of_one_code_have_one_bolt_pattern_that_fits_their_thread(row):
    alike = [each.values for table in TABLES.values() for each in table.columns if "pitch_circle_mm" in each.values]
    for other in (each for each in alike if each["flange"] == row["flange"]):
        assert row["pitch_circle_mm"] == pytest.approx(other["pitch_circle_mm"], abs=0.7)
        assert row.get("holes", 4) == other.get("holes", 4)
    assert row.get("spigot_mm", 0) < row.get("flange_mm", math.inf) > row["pitch_circle_mm"]
    if thread := reference.flanges()[row["flange"]].thread:
        assert 0 <= row["hole_mm"] - int(thread[1:]) <= 1.1


@having("friction_torque_nm")
def test_a_friction_torque_is_what_its_bolts_can_hold(row):
    flange = reference.flanges()[row["flange"]]
    limit_nm = TABLES["spicer-slip"].column(row["size"].split()[0]).converted()["limit_torque_nm"] if row["size"] else 0
    # Where the flange is the stronger, the table prints the shaft's own limit.
    assert row["friction_torque_nm"] in (flange.friction_torque_nm, limit_nm)
    bolt_area_mm2 = row["holes"] * math.pi * row["hole_mm"] ** 2 / 4
    assert 70 < flange.friction_torque_nm / (row["pitch_circle_mm"] / 2000) / bolt_area_mm2 < 140


@having("bearing_bore_mm", "bearing_height_mm")
def test_a_centre_bearing_fits_its_bracket(row):
    assert row["bearing_bore_mm"] / 2 < row["bearing_height_mm"] < row["hole_distance_mm"] / 2
    assert row["hole_distance_mm"] < row.get("housing_length_mm", math.inf)


@having("max_rpm", "speed_angle_limit")
def test_at_top_speed_a_few_degrees_are_left(row):
    assert 3.5 < row["speed_angle_limit"] / row["max_rpm"] < 6.5


@having("effective_diameter_m")
def test_a_splines_effective_diameter_is_that_of_30_degree_flanks(row):
    nominal_mm, module_mm = map(float, row["size"].split("x"))
    assert 1000 * row["effective_diameter_m"] == pytest.approx(
        (nominal_mm - module_mm) * math.cos(math.pi / 6), rel=0.04
    )


@having("pulsation_mm")
def test_kleins_double_joints_move_as_their_geometry_says(row):
    found = steering.movement(row["joint_distance_mm"], row["travel_angle_deg"], 32, row["cross_offset_mm"])
    names = ("centre_offset_mm", "travel_mm", "pulsation_mm")
    assert [row[name] for name in names] == pytest.approx([getattr(found, name) for name in names], rel=0.005)


@having("travel_mm", table="elbe")
def test_elbes_offsets_and_travels_belong_together(row):
    found = steering.movement(100, row["max_angle_deg"], row["equal_speed_angle_deg"])
    assert row["travel_mm"] * found.centre_offset_mm / found.travel_mm == pytest.approx(
        row["centre_offset_mm"], abs=0.07
    )


@having("torque_nm_at_250")
def test_a_precision_joint_carries_less_as_it_turns_faster(row):
    assert all(slow > fast for slow, fast in pairwise(value for name, value in row.items() if "_at_" in name))


def test_each_klein_product_has_one_cross_of_its_own_rating():
    for entry in (each for each in printed.entries().values() if each.table.maker == "klein"):
        (cross,) = entry.parts("cross")
        assert cross.column.values["joint_rating_nm"] == pytest.approx(
            entry.column.values["joint_rating_nm"], rel=0.035
        )


def test_each_midship_shaft_has_one_centre_bearing_with_its_own_bolt_holes():
    for entry in (each for each in printed.entries().values() if each.table.design == designs.MIDSHIP):
        (bearing,) = entry.parts("bearing")
        assert bearing.column.values["hole_distance_mm"] == entry.column.values["hole_distance_mm"]


def test_bolt_torques_rise_with_the_cube_of_the_thread():
    assert all(0.058 < row.torque_nm / int(row.thread[1:]) ** 3 < 0.075 for row in reference.bolt_torques())
