"""The makers' worked examples and printed figures."""

import pytest

from catalog import reference
from catalog.rules.balance import judge
from sizing.calculators import CALCULATORS
from sizing.engine import kinematics, life, steering, tubes
from sizing.engine.kinematics import axis
from sizing.engine.vectors import angle_between


@pytest.mark.django_db
def test_kleins_stationary_drive():
    given = {"torque_nm": 1000, "rpm": 1450, "angle_deg": 7, "life_h": 2000, "drive": "electric"}
    answer = CALCULATORS["stationary"].answer(given)
    assert round(answer["needed_rating_nm"]) == 1339
    assert answer["product"] == "klein-008-195"
    # Klein rounds the exponent 10/3 to 3.33, and the rating that it needs to a whole number.
    assert answer["life_h"] == pytest.approx(2667, rel=0.002)


@pytest.mark.parametrize(("angle", "lead"), [(10, 0.438), (20, 1.782), (30, 4.117)])
def test_kleins_greatest_lead(angle, lead):
    assert kinematics.greatest_lead(angle) == pytest.approx(lead, abs=0.001)


def test_three_degrees_are_the_makers_limit_of_fluctuation():
    assert round(kinematics.fluctuation(3), 4) == 0.0027


def test_kleins_shaft_in_two_planes():
    axes = [axis(15, 7), axis(0), axis(-11.5, 12)]
    assert [angle_between(*axes[:2]), angle_between(*axes[1:])] == pytest.approx([16.4, 16.4], abs=0.05)
    best = kinematics.best_phase(axes, [0])
    assert round(best, 1) == -70.9  # Klein reads 71° counterclockwise from a chart.
    assert kinematics.equivalent_angle(axes, [0]) == pytest.approx(22.4, abs=0.05)
    # So near its minimum, the second decimal depends on hundredths of a degree of phase.
    assert [kinematics.equivalent_angle(axes, [each]) for each in (best, -70.9)] == pytest.approx([0.96] * 2, abs=0.015)


def test_spicers_compound_angle():
    assert round(angle_between(axis(0), axis(2.5, 2.15)), 1) == 3.3


def test_two_joints_with_their_yokes_a_quarter_turn_out():
    angle = kinematics.equivalent_angle([axis(0), axis(20), axis(0)], [90])
    assert kinematics.speed_range(500, angle) == pytest.approx((441.5, 566.2), abs=0.05)


def test_kleins_double_joint_per_unit_of_length():
    assert steering.movement(100, 40).centre_offset_mm == pytest.approx(2, abs=0.02)
    assert [steering.movement(100, angle).travel_mm for angle in (40, 48)] == pytest.approx([6.41, 9.44], abs=0.005)
    offset = [steering.movement(100, angle, cross_offset_mm=10).pulsation_mm for angle in (40, 48)]
    assert offset == pytest.approx([6.41 - 5.13, 9.44 - 7.56], abs=0.01)


@pytest.mark.parametrize(
    ("distance", "cross_offset", "offset", "pulsation"), [(76, 8, 1.531, 1.135), (84, 9, 1.693, 1.277)]
)
def test_kleins_type_071(distance, cross_offset, offset, pulsation):
    found = steering.movement(distance, 42, cross_offset_mm=cross_offset)
    assert (found.centre_offset_mm, found.pulsation_mm) == pytest.approx((offset, pulsation), abs=0.001)


def test_elbes_tube_example_is_a_chart_reading():
    assert tubes.permitted_speed(70, 3, 1600, tubes.ELBE) == pytest.approx(2950, rel=0.02)


@pytest.mark.parametrize(
    ("maker", "industrial", "balancing", "check"),
    [
        ("spicer", False, 21.3, 42.7),
        ("", False, 21.3, 42.7),
        ("klein", False, 13.9, 28.8),
        ("klein", True, 13.9, 28.8),
        ("kempf", False, 21.3, 42.7),
        ("kempf", True, 33.3, 66.7),
    ],
)
def test_the_residual_of_a_44_kg_shaft(maker, industrial, balancing, check):
    grades = (reference.balance_grade(maker, purpose, industrial=industrial) for purpose in ("balancing", "check"))
    limits = [judge(grade, mass_kg=44, rpm=3500, tube_mm=90, residuals=[0]).limit_g for grade in grades]
    assert limits == pytest.approx([balancing, check], abs=0.05)


def test_the_engines_shock_factors_are_those_of_kleins_table():
    columns = reference.tables()["klein-shock-factors"].columns
    printed = {each.size: (each.values["shock_flexible"], each.values["shock_rigid"]) for each in columns}
    assert printed == life.SHOCK_FACTORS
