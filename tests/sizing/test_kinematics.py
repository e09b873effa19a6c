"""The exact kinematics against a plain step-by-step rotation, and what must hold for any geometry."""

import math
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from catalog.rules.ranges import InputError
from sizing.engine import kinematics, life, steering, tubes
from sizing.engine.kinematics import axis, best_phase, equivalent_angle

angles = st.floats(-20, 20)
phases = st.floats(-180, 180)
chains = st.integers(1, 4).flatmap(
    lambda shafts: st.tuples(
        st.lists(st.builds(axis, angles, angles), min_size=shafts + 2, max_size=shafts + 2),
        st.lists(phases, min_size=shafts, max_size=shafts),
    )
)


def dot(a, b):
    return sum(x * y for x, y in zip(a, b, strict=True))


def turned(vector, about, degrees):
    """By Rodrigues' formula: clockwise, looking along `about`."""
    c, s, along = math.cos(math.radians(degrees)), math.sin(math.radians(degrees)), dot(vector, about)
    across = [about[i - 2] * vector[i - 1] - about[i - 1] * vector[i - 2] for i in range(3)]
    return tuple(v * c + x * s + a * along * (1 - c) for v, x, a in zip(vector, across, about, strict=True))


def level_pin(about):
    return -about[1] / math.hypot(*about[:2]), about[0] / math.hypot(*about[:2]), 0


def output_angle(axes, phases_deg, turn_deg):
    """Turn each next yoke until its pin stands at right angles to the one before, as the cross forces it to."""
    for (before, after), phase in zip(pairwise(axes), [*phases_deg, 0], strict=True):
        pin, start = turned(level_pin(before), before, turn_deg), level_pin(after)
        turn_deg = phase + math.degrees(math.atan2(-dot(pin, start), dot(pin, turned(start, after, 90))))
    return turn_deg


@settings(max_examples=25)
@given(chains)
def test_the_speed_swings_as_far_as_turning_the_shaft_step_by_step_shows(chain):
    positions = [output_angle(*chain, step / 2) for step in range(361)]
    ratios = [2 * ((after - before) % 180) for before, after in pairwise(positions)]
    assert (min(ratios), max(ratios)) == pytest.approx(kinematics.speed_range(1, equivalent_angle(*chain)), rel=1e-3)


@given(chains, st.builds(axis, angles, angles), phases)
def test_turning_the_whole_run_in_space_changes_nothing(chain, about, degrees):
    axes, phases_deg = chain
    moved = [turned(turned(each, about, degrees), (0, 1, 0), degrees) for each in axes]
    assert equivalent_angle(moved, phases_deg) == pytest.approx(equivalent_angle(axes, phases_deg), abs=1e-4)


@given(angles, st.sampled_from([0, 2]), phases)
def test_equal_angles_in_one_plane_give_zero(slope, w_or_z, roll):
    axes = [turned(axis(each), (1, 0, 0), roll) for each in (0, slope, w_or_z * slope)]
    assert equivalent_angle(axes, [0]) == pytest.approx(0, abs=1e-4)


def test_small_angles_in_one_plane_follow_the_catalogues_root_sum():
    axes = [axis(0), axis(2), axis(5), axis(1)]  # joints of 2°, 3° and 4°
    assert equivalent_angle(axes, [0, 0]) == pytest.approx(math.sqrt(4 - 9 + 16), abs=0.01)
    assert equivalent_angle(axes, [90, 0]) == pytest.approx(math.sqrt(abs(4 + 9 - 16)), abs=0.01)


@given(chains, phases)
def test_no_phase_is_better_than_the_best(chain, other):
    axes, (*ahead, _last) = chain
    best = best_phase(*chain, shaft=len(ahead))
    assert equivalent_angle(axes, [*ahead, best]) <= equivalent_angle(axes, [*ahead, other]) + 1e-4


@pytest.mark.parametrize("angle", [3, 20, 45])
def test_the_peak_acceleration_is_that_of_the_turning_joint(angle):
    step = math.radians(0.1)
    turns = [math.atan2(math.sin(i * step), math.cos(i * step) * math.cos(math.radians(angle))) for i in range(901)]
    peak = max(abs(a - 2 * b + c) for a, b, c in zip(turns, turns[1:], turns[2:], strict=False)) / step**2
    assert kinematics.peak_acceleration(300 / math.pi, angle) == pytest.approx(100 * peak, rel=1e-3)


@given(st.floats(40, 250), st.floats(1, 20), st.floats(100, 5000), st.floats(0, 5000))
def test_a_longer_tube_never_has_a_higher_critical_speed(diameter, wall, length, more):
    assert tubes.critical_speed(diameter, wall, length + more) <= tubes.critical_speed(diameter, wall, length)


@given(st.floats(40, 250), st.floats(1, 20), st.floats(500, 8000))
def test_the_longest_tube_is_just_permitted(diameter, wall, rpm):
    assert tubes.permitted_speed(diameter, wall, tubes.longest_tube(diameter, wall, rpm)) == pytest.approx(rpm)


def test_angles_under_three_degrees_earn_no_longer_life():
    assert life.life(3000, 1000, 1000, 0) == life.life(3000, 1000, 1000, 3)


@pytest.mark.parametrize(
    ("formula", "arguments", "field"),
    [
        (tubes.critical_speed, (100, 51, 1500), "tube_wall_mm"),
        (tubes.critical_speed, (100, 3, 1.5), "length_mm"),
        (tubes.longest_tube, (100, 3, 0), "rpm"),
        (kinematics.fluctuation, (90,), "angle_deg"),
        (kinematics.greatest_lead, (math.nan,), "angle_deg"),
        (life.needed_rating, (-1, 1000, 5, 2000), "torque_nm"),
        (steering.movement, (76, 42, 32, 38), "cross_offset_mm"),
    ],
)
def test_a_formula_refuses_what_is_outside_its_range(formula, arguments, field):
    with pytest.raises(InputError, match=f"^{field}: .* to "):
        formula(*arguments)
