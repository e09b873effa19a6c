"""Which readings are believed. No database."""

from datetime import date, timedelta
from itertools import combinations, pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fleet.rules.consistency import Point, largest_consistent
from fleet.rules.estimates import Estimate, Moment, value_at
from fleet.rules.forecast import daily_rate, day_reaching
from fleet.rules.readings import MeterReplacementFacts, judge_meter
from fleet.rules.suggestions import suggest_replacement


def on(offset):
    return date(2025, 1, 1) + timedelta(days=offset)


def readings(*rows):
    return [(number, on(offset), shown, "".join(ruling)) for number, (offset, shown, *ruling) in enumerate(rows)]


def log_of(*rows, replacements=()):
    return judge_meter(readings(*rows), replacements, max_per_day=2500, assumed_per_day=500)


def verdicts(*rows):
    return list(map(log_of(*rows).verdict, range(len(rows))))


@pytest.mark.parametrize(
    ("values", "held"),
    [
        ([1000, 2000, 3000], []),
        ([1000, 2000, 300_000], [2]),
        ([440_000, 44_100, 44_500, 44_870], [0]),
        ([1000, 2000, 300, 4000], [2]),
        ([5000, 5000, 5000], []),
        ([1000, 26_000], []),
        ([0, 1000, 26_001], [2]),
    ],
)
def test_the_largest_consistent_set_is_believed(values, held):
    found = verdicts(*((10 * number, value) for number, value in enumerate(values)))
    assert [number for number, verdict in enumerate(found) if verdict == "held"] == held


def test_between_equal_sets_the_steadier_wins():
    assert verdicts((0, 1000), (10, 3900), (20, 3000), (30, 4000)) == ["believed", "held", "believed", "believed"]


def test_zero_after_a_real_reading_is_unknown():
    assert verdicts((0, 0), (10, 1000), (20, 0)) == ["believed", "believed", "unknown"]


def test_a_ruling_is_final():
    assert verdicts((0, 1000), (10, 2000), (20, 3000), (30, 1500, "accepted")) == [
        "believed",
        "held",
        "held",
        "believed",
    ]
    assert verdicts((0, 1000), (10, 2000, "rejected")) == ["believed", "rejected"]
    assert verdicts((0, 1000), (1, 9000, "accepted")) == ["believed", "believed"]


def test_lifetime_distance_carries_on_over_a_replaced_meter():
    log = log_of((0, 200_000), (20, 1100), replacements=[MeterReplacementFacts(on(10), 201_000, 100)])
    assert (log.points[-1].value, log.offset) == (202_000, 200_900)


def test_held_readings_that_agree_suggest_a_replaced_meter():
    rows = [(0, 90_000), (10, 91_000), (20, 92_000), (30, 500), (40, 1500)]
    assert suggest_replacement(readings(*rows), log_of(*rows), 2500) == MeterReplacementFacts(on(30), 93_000, 500)
    assert suggest_replacement(readings(*rows[:4]), log_of(*rows[:4]), 2500) is None


def roughness(chain):
    return sum((b.value - a.value) ** 2 / max((b.day - a.day).days, 1) for a, b in pairwise(chain))


@given(st.sets(st.builds(Point, st.integers(0, 12).map(on), st.integers(0, 40).map(lambda n: n * 500)), max_size=8))
def test_the_filter_agrees_with_trying_every_subset(points):
    points = sorted(points)
    consistent = [
        chain
        for size in range(len(points) + 1)
        for chain in combinations(points, size)
        if all(0 <= b.value - a.value <= 2500 * max((b.day - a.day).days, 1) for a, b in pairwise(chain))
    ]
    best = min(consistent, key=lambda chain: (-len(chain), roughness(chain)))
    found = largest_consistent(points, 2500)
    assert tuple(found) in consistent
    assert (len(found), roughness(found)) == (len(best), pytest.approx(roughness(best)))


class TestEstimates:
    def test_between_two_readings_by_date(self):
        assert value_at(log_of((0, 1000), (10, 2000)), Moment(on(4)), "low") == Estimate(1400, estimated=True)

    def test_after_the_last_reading_a_count_starts_from_it(self):
        assert value_at(log_of((0, 1000), (10, 2000)), Moment(on(30)), "low") == Estimate(2000, estimated=True)

    def test_before_the_first_reading_a_count_starts_lower(self):
        assert value_at(log_of((10, 9000), (110, 19_000)), Moment(on(0)), "low") == Estimate(8000, estimated=True)

    def test_a_meter_never_read_is_not_zero(self):
        assert value_at(log_of(), Moment(on(0)), "low") is None


class TestForecast:
    def test_a_period_counts_by_its_age_and_the_root_of_its_use(self):
        points = [Point(on(0), 0), Point(on(30), 3000), Point(on(60), 15_000)]
        older, newer = 0.5 ** (30 / 75) * 10, 20
        assert daily_rate(points) == pytest.approx((older * 100 + newer * 400) / (older + newer))

    def test_a_lay_up_does_not_put_the_work_off(self):
        assert daily_rate([Point(on(0), 0), Point(on(90), 18_000), Point(on(180), 18_000)]) == pytest.approx(200)

    def test_weekends_are_no_lay_up(self):
        points = [Point(on(day), 700 * (5 * (day // 7) + min(day % 7, 5))) for day in range(365)]
        assert daily_rate(points) == pytest.approx(500, rel=0.02)

    def test_one_reading_gives_none(self):
        assert daily_rate([Point(on(0), 1000)]) is None

    def test_the_day_is_rounded_down(self):
        assert day_reaching([Point(on(0), 0)], 100, 1090, not_before=on(0)) == on(10)

    def test_a_parked_vehicle_never_gets_there(self):
        assert day_reaching([Point(on(0), 0)], 0, 1000, not_before=on(0)) is None
