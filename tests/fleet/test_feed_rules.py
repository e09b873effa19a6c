"""Whose values count when people, feeds and undated lists disagree. No database."""

from datetime import date, timedelta
from itertools import pairwise

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from fleet.rules.feeds import FeedOffsetFacts, Origin
from fleet.rules.readings import MeterReplacementFacts, judge_meter, sent_by_feeds
from fleet.rules.suggestions import held_runs

PERSON, UNDATED, GPS = None, Origin("undated"), Origin("gps", "sum")
TRACKER, SECOND = Origin("feed", "tracker"), Origin("feed", "second")


def on(offset):
    return date(2025, 1, 1) + timedelta(days=offset)


def daily(origin, first_day, first_value, days, step=200):
    return [(origin, first_day + n, first_value + n * step) for n in range(days)]


class Case:
    """Rows of origin, day and value, judged."""

    def __init__(self, *rows, offsets=(), replacements=()):
        self.rows, self.replacements = rows, replacements
        self.readings = [(pk, on(day), value, "") for pk, (_origin, day, value) in enumerate(rows)]
        self.origins = {pk: origin for pk, (origin, _day, _value) in enumerate(rows) if origin}
        feeds = {"origins": self.origins, "feed_offsets": offsets}
        self.log = judge_meter(self.readings, replacements, max_per_day=2500, assumed_per_day=500, **feeds)

    @property
    def last(self):
        return self.log.points[-1].value

    def with_verdict(self, verdict):
        return [row for pk, row in enumerate(self.rows) if self.log.verdict(pk) == verdict]

    @property
    def held(self):
        return self.with_verdict("held")

    @property
    def runs(self):
        return list(held_runs(sent_by_feeds(self.readings, self.origins), self.log, self.replacements, 2500))

    @property
    def suggested(self):
        return [run.offset for run in self.runs]


@pytest.mark.parametrize("reader", [PERSON, UNDATED])
@pytest.mark.parametrize("first_day", [1, 0, -3, -6, -299])
def test_a_run_from_its_own_zero_is_held_whenever_it_began(reader, first_day):
    run = daily(TRACKER, first_day, 200, 300)
    assert Case((reader, 0, 413_000), *run).held == run


def test_a_run_stays_held_once_it_has_caught_up():
    run = daily(TRACKER, 1, 200, 100)
    assert Case((PERSON, 0, 5000), *run).held == run


def test_a_rounded_figure_holds_only_what_it_contradicts():
    case = Case((PERSON, 0, 413_300), *daily(TRACKER, 1, 413_280, 5))
    assert (case.held, case.suggested) == ([(TRACKER, 1, 413_280)], [])


def test_a_feed_still_outvotes_a_dropped_digit():
    assert Case(*daily(TRACKER, 0, 413_000, 5), (PERSON, 2, 41_340)).held == [(PERSON, 2, 41_340)]


def test_a_digit_too_many_holds_the_feed_and_is_named():
    case = Case(*daily(TRACKER, 0, 413_000, 5), (PERSON, 2, 4_134_000))
    assert (len(case.held), [run.reading_id for run in case.runs]) == (5, [5])


def test_a_digit_too_many_that_other_people_outvote_holds_nothing_else():
    slip = (PERSON, 2, 4_134_000)
    assert Case((PERSON, -9, 411_000), (PERSON, -5, 412_000), slip, *daily(TRACKER, 0, 413_000, 5)).held == [slip]


def test_a_glitch_neither_spoils_the_run_nor_suggests_an_offset():
    case = Case((PERSON, 0, 1400), (TRACKER, 1, 1500), (TRACKER, 2, 5), *daily(TRACKER, 3, 1700, 20))
    assert (case.held, case.suggested) == ([(TRACKER, 2, 5)], [])


def test_some_days_of_nonsense_are_outvoted_by_the_run_around_them():
    nonsense = daily(TRACKER, 10, 900_000, 3)
    assert Case(*daily(TRACKER, 0, 50_000, 10), *nonsense, *daily(TRACKER, 13, 52_600, 10)).held == nonsense


@pytest.mark.parametrize("first_day", [-20, 1, 10])
def test_a_second_feed_does_not_outvote_a_higher_one(first_day):
    run = daily(SECOND, first_day, 200, 50)
    assert Case(*daily(TRACKER, 0, 413_000, 3), *run).held == run


@pytest.mark.parametrize(
    ("read_on", "offset"),
    [(0, 413_000), (3, 412_400), (10, 411_000)],  # The tracker counts 200 km a day from day 0.
)
def test_the_suggested_offset_makes_the_run_meet_the_reading(read_on, offset):
    rows = [(PERSON, read_on, 413_000), *daily(TRACKER, 1, 200, 6)]
    assert Case(*rows).suggested == [FeedOffsetFacts(on(1), "tracker", offset)]
    assert Case(*rows, offsets=Case(*rows).suggested).held == []


class TestWithAnOffset:
    rows = ((PERSON, 0, 413_000), *daily(TRACKER, 1, 200, 30))
    offsets = (FeedOffsetFacts(on(1), "tracker", 413_000),)

    def test_it_is_for_one_feed(self):
        other = daily(SECOND, 31, 100, 40)
        case = Case(*self.rows, *other, offsets=self.offsets)
        assert (case.last, case.held, case.suggested) == (419_000, other, [FeedOffsetFacts(on(31), "second", 419_100)])

    def test_a_tracker_that_starts_again_is_held_until_it_gets_another(self):
        again = daily(TRACKER, 31, 200, 60)
        case = Case(*self.rows, *again, offsets=self.offsets)
        assert (case.held, case.suggested) == (again, [FeedOffsetFacts(on(31), "tracker", 419_000)])
        with_offset = Case(*self.rows, *again, offsets=[*self.offsets, *case.suggested])
        assert (with_offset.held, with_offset.last) == ([], 431_000)

    def test_the_true_odometer_gets_none_however_long_it_is_sent(self):
        case = Case(*self.rows, *daily(TRACKER, 31, 419_200, 400), offsets=self.offsets)
        assert (case.held, case.last) == ([], 499_000)

    def test_zero_is_still_unknown(self):
        assert Case(*self.rows, (TRACKER, 31, 0), offsets=self.offsets).with_verdict("unknown") == [(TRACKER, 31, 0)]

    def test_the_tracker_counts_on_when_the_dashboards_meter_is_replaced(self):
        case = Case(
            *self.rows,
            (PERSON, 20, 2000),
            offsets=self.offsets,
            replacements=[MeterReplacementFacts(on(10), 415_000, 0)],
        )
        assert (case.held, case.last, case.last - case.log.offset) == ([], 419_000, 4000)


def test_a_gps_sum_has_no_vote_even_against_a_lower_reading():
    sums = daily(GPS, 1, 800_000, 9)
    assert Case((TRACKER, 0, 5000), *sums).held == sums


def test_a_gps_sum_needs_no_review_on_a_day_with_an_odometer():
    case = Case(*daily(TRACKER, 0, 413_000, 3), *daily(GPS, 0, 200, 3))
    assert (case.held, len(case.with_verdict("unknown"))) == ([], 3)


def test_undated_values_have_no_vote():
    undated = daily(UNDATED, 1, 120_000, 5)
    assert Case((PERSON, 0, 125_000), *undated).held == undated


ROWS = st.lists(
    st.tuples(
        st.sampled_from([PERSON, PERSON, UNDATED, GPS, TRACKER, TRACKER, SECOND]),
        st.integers(0, 15),
        st.builds(lambda base, step: base + 500 * step, st.sampled_from([0, 20_000]), st.integers(0, 12)),
    ),
    max_size=14,
)
OFFSETS = st.lists(
    st.builds(FeedOffsetFacts, st.integers(0, 15).map(on), st.just("tracker"), st.just(20_000)), max_size=2
)


def can_follow(earlier, later):
    return 0 <= later.value - earlier.value <= 2500 * max((later.day - earlier.day).days, 1)


@settings(max_examples=300)
@given(ROWS, OFFSETS, st.data())
def test_any_order_gives_the_same_consistent_readings(rows, offsets, data):
    case = Case(*rows, offsets=offsets)
    shuffled = Case(*data.draw(st.permutations(rows)), offsets=offsets[::-1])
    assert (shuffled.log.points, set(shuffled.held)) == (case.log.points, set(case.held))
    assert shuffled.suggested == case.suggested
    assert all(can_follow(*pair) for pair in pairwise(case.log.points))


@settings(max_examples=300)
@given(ROWS, OFFSETS)
@example([(TRACKER, 0, 1500), (UNDATED, 0, 4000), (PERSON, 1, 6000), (UNDATED, 3, 4000)], [])
def test_no_lower_value_counts_against_what_people_alone_would_give(rows, offsets):
    people = Case(*(row for row in rows if row[0] is PERSON)).log.points
    for point in Case(*rows, offsets=offsets).log.points:
        assert not any(entered.day < point.day and entered.value > point.value for entered in people)


@settings(max_examples=300)
@given(ROWS)
def test_an_undated_value_never_costs_a_person_a_reading(rows):
    dated = [row for row in rows if row[0] is PERSON and row[2]]  # Zero after any value is "unknown".
    undated = [row for row in rows if row[0] == UNDATED]
    assert set(Case(*dated).log.points) <= set(Case(*dated, *undated).log.points)


@given(st.integers(3000, 900_000), st.integers(1, 60), st.integers(1, 200), st.integers(10, 900))
def test_any_run_from_zero_is_held_and_counts_with_its_suggested_offset(km, first_day, days, step):
    rows = [(PERSON, 0, km), *daily(TRACKER, first_day, step, days, step)]
    case = Case(*rows)
    with_offset = Case(*rows, offsets=case.suggested)
    assert (case.last, len(case.held), with_offset.held) == (km, days, [])
    assert with_offset.last >= km + (days - 1) * step
