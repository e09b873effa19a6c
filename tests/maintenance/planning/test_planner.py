"""The planner without a database. A regrease takes an hour here, a minor inspection two and a major one four."""

from collections import Counter
from dataclasses import replace
from datetime import timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from catalog.rules.intervals import Interval
from maintenance.planning.rules.capacity import Calendar, StandardTimes
from maintenance.planning.rules.needs import Need, need_of
from maintenance.planning.rules.planner import Workload, propose_visits
from maintenance.planning.rules.visits import Visit, future_visits
from maintenance.schedule.rules.due import MeterLimit
from tests.factories import TODAY

TIMES = StandardTimes({"regrease": 60, "minor": 120, "major": 240})


def on(days):
    return TODAY + timedelta(days=days)


def need(shaft, days, kind="regrease", slack=10, margin=0):
    if days is None:
        return Need(shaft, kind)
    return Need(shaft, kind, on(days), on(days - margin), on(days - margin - slack), is_overdue=days < 0)


def schedule(needs, hours=1, days_ahead=28, closures=(), **more):
    calendar = Calendar([60 * hours] * 5 + [0, 0], closures)
    return propose_visits(Workload(TODAY, days_ahead, calendar, TIMES, needs, **more))


def days_of(result):
    return sorted((visit.vehicle_id, (visit.day - TODAY).days) for visit in result.visits)


def missing(result):
    return [(each.visit.vehicle_id, each.missing_minutes) for each in result.shortfalls]


class TestDays:
    def test_a_full_day_sends_visits_to_the_working_days_before_it(self):
        assert days_of(schedule({pk: [need(pk, 8)] for pk in (1, 2, 3)})) == [(1, 8), (2, 7), (3, 4)]

    def test_a_limit_in_a_shutdown_beyond_the_days_ahead_is_met_before_it(self):
        assert days_of(schedule({1: [need(1, 15)]}, days_ahead=9, closures=[(on(9), on(20))])) == [(1, 8)]

    def test_out_of_service_comes_before_overdue_and_that_before_due(self):
        needs = {1: [need(1, 2)], 2: [need(2, -30)], 3: [need(3, 3)]}
        assert days_of(schedule(needs, out_of_service={3})) == [(1, 2), (2, 1), (3, 0)]

    def test_first_visits_give_way_to_limits(self):
        result = schedule({1: [need(1, None)], 2: [need(2, 0)]}, days_ahead=0)
        assert (days_of(result), missing(result)) == ([(2, 0)], [(1, 60)])

    def test_the_margin_of_a_forecast_is_used_before_a_limit_is_passed(self):
        result = schedule({pk: [need(pk, 2, margin=2)] for pk in (1, 2)})
        assert (days_of(result), result.shortfalls) == ([(1, 0), (2, 1)], [])

    def test_a_visit_without_room_is_booked_late_and_listed_and_makes_no_other_late(self):
        result = schedule({1: [need(1, 0)], 2: [need(2, 0)], 3: [need(3, 1)]})
        assert (days_of(result), missing(result)) == ([(1, 0), (2, 2), (3, 1)], [(2, 60)])

    def test_the_hours_missing_add_up_to_what_the_day_lacks(self):
        result = schedule({pk: [need(pk, 0, "minor")] for pk in (1, 2, 3)}, hours=3, days_ahead=0)
        assert sum(minutes for _pk, minutes in missing(result)) == 3 * 120 - 180

    def test_work_longer_than_a_day_is_split_by_shaft(self):
        result = schedule({1: [need(shaft, 9, "major") for shaft in (1, 2, 3)]}, hours=8)
        assert sorted(len(visit.needs) for visit in result.visits) == [1, 2]

    def test_a_task_longer_than_any_day_is_listed(self):
        result = schedule({1: [need(1, 9, "major")]}, hours=3)
        assert (result.visits, missing(result)) == ([], [(1, 60)])


class TestBringingForward:
    @pytest.mark.parametrize(("limit", "tasks"), [(35, 2), (36, 1)])
    def test_only_within_its_share_of_the_interval(self, limit, tasks):
        (visit,) = schedule({1: [need(1, 8), need(1, limit, "minor", slack=27)]}, hours=8).visits
        assert (visit.day, len(visit.needs)) == (on(8), tasks)

    def test_a_task_too_far_off_gets_a_visit_of_its_own(self):
        assert days_of(schedule({1: [need(1, 1), need(2, 22)]}, hours=8)) == [(1, 1), (1, 22)]

    def test_it_takes_no_room_from_what_is_due(self):
        result = schedule({1: [need(1, 0), need(1, 9, "minor")], 2: [need(2, 0)]}, hours=3, days_ahead=0)
        assert ([len(visit.needs) for visit in result.visits], result.shortfalls) == ([1, 1], [])

    def test_a_major_inspection_settles_the_other_tasks_of_its_shaft_in_its_own_time(self):
        (visit,) = schedule({1: [need(1, 1, "major"), need(1, 22)]}, hours=4).visits
        assert (len(visit.needs), visit.minutes(TIMES)) == (2, 240)

    def test_the_share_and_the_margin_follow_from_the_vehicles_use(self):
        km = MeterLimit(left=5000, per_day=250, forecast_date=on(20))
        interval = Interval(25_000, 6, None, "")
        found = need_of(
            1, "regrease", interval, due_date=on(90), km=km, hours=MeterLimit(), today=TODAY, bring_forward=0.15
        )
        assert (found.every_days, found.limit, found.aim, found.earliest) == (100, on(20), on(17), on(2))


class TestExistingOrders:
    def test_one_that_still_suits_keeps_its_day_and_a_new_one_goes_round_it(self):
        ordered = [Visit(1, (need(1, 10),), on(8), order_id=1)]
        assert days_of(schedule({2: [need(2, 8)]}, ordered=ordered)) == [(1, 8), (2, 7)]

    @pytest.mark.parametrize(("was", "limit", "now"), [(10, 3, 3), (-3, 9, 9), (5, 9, 9), (1, 60, 60)])
    def test_one_that_is_late_missed_on_a_closed_day_or_far_too_soon_moves(self, was, limit, now):
        assert days_of(schedule({}, ordered=[Visit(1, (need(1, limit),), on(was), order_id=1)])) == [(1, now)]

    def test_one_that_no_day_can_hold_any_more_is_listed_and_nothing_joins_its_day(self):
        result = schedule({2: [need(2, 8)]}, hours=3, ordered=[Visit(1, (need(1, 8, "major"),), on(8), order_id=1)])
        assert (days_of(result), missing(result)) == ([(1, 8), (2, 7)], [(1, 60)])

    def test_an_overdue_vehicle_displaces_one_unless_that_is_pinned(self):
        order = Visit(1, (need(1, 1),), on(0), order_id=1)
        assert days_of(schedule({2: [need(2, -1)]}, ordered=[order])) == [(1, 1), (2, 0)]
        assert days_of(schedule({2: [need(2, -1)]}, ordered=[replace(order, is_pinned=True)])) == [(1, 0), (2, 1)]


def test_the_outlook_repeats_each_task_and_joins_those_that_fall_together():
    needs = [replace(need(1, 10), every_days=90), replace(need(1, 105, "minor"), every_days=180)]
    visits = future_visits(1, needs, [], today=TODAY, last=on(364), bring_forward=0.15)
    assert [((each.day - TODAY).days, len(each.needs)) for each in visits] == [(10, 1), (100, 2), (190, 1), (280, 2)]


@st.composite
def workloads(draw):
    """Small workshops with too much to do."""
    random = draw(st.randoms(use_true_random=True))
    needs, ordered = {}, []
    for pk in range(random.randint(1, 25)):
        own = [
            need(
                10 * pk + shaft,
                random.choice([None, *range(-5, 60, 3)]),
                kind,
                random.randint(0, 30),
                random.randint(0, 4),
            )
            for shaft in range(random.randint(1, 3))
            for kind in TIMES.per_shaft
            if random.random() < 0.6
        ]
        if own and random.random() < 0.4:
            day, is_pinned = on(random.randint(-3, 30)), random.random() < 0.4
            ordered.append(Visit(pk, (own.pop(),), day, order_id=pk + 1, is_pinned=is_pinned))
        needs[pk] = own
    weekdays = [random.choice([0, 200, 480, 900]) for _day in range(7)]
    closures = [
        (on(start), on(start + random.randint(0, 9))) for start in random.sample(range(30), random.randint(0, 2))
    ]
    taken = {on(day): random.randint(0, 500) for day in random.sample(range(20), 4)}
    held = set(random.sample(range(25), 2))
    return Workload(TODAY, random.randint(0, 35), Calendar(weekdays, closures), TIMES, needs, ordered, taken, held)


class TestProperties:
    @settings(max_examples=300)
    @given(workloads())
    def test_the_plan_never_exceeds_capacity(self, workload):
        before, load = Counter(workload.taken), Counter(workload.taken)
        for visit in workload.ordered:
            if visit.is_pinned or visit.minutes(TIMES) > max(workload.calendar.weekdays):
                before[visit.day] += visit.minutes(TIMES)
        for visit in propose_visits(workload).visits:
            load[visit.day] += visit.minutes(TIMES)
            assert visit.is_pinned or (visit.day >= TODAY and workload.calendar.minutes_on(visit.day))
        # People may have overbooked a day, or cut its hours. The planner then adds nothing to it.
        assert all(minutes <= max(workload.calendar.minutes_on(day), before[day]) for day, minutes in load.items())

    @settings(max_examples=300)
    @given(workloads())
    def test_the_plan_loses_no_task_and_holds_none_twice(self, workload):
        result, end = propose_visits(workload), on(workload.days_ahead)
        left_over = [each.visit for each in result.shortfalls if not each.visit.day]
        found = Counter(need for visit in [*result.visits, *left_over] for need in visit.needs)
        wanted = [each for own in workload.needs.values() for each in own if each.limit <= end or not each.has_limit]
        assert found.keys() >= {*wanted, *(each for visit in workload.ordered for each in visit.needs)}
        assert set(found.values()) <= {1}

    @given(workloads())
    def test_pinned_orders_stay_put(self, workload):
        days = {visit.order_id: visit.day for visit in propose_visits(workload).visits}
        assert all(days[visit.order_id] == visit.day for visit in workload.ordered if visit.is_pinned)

    @settings(max_examples=300)
    @given(workloads())
    def test_a_limit_that_could_be_kept_is_kept_or_listed_with_hours_missing(self, workload):
        result = propose_visits(workload)
        listed = {each for shortfall in result.shortfalls for each in shortfall.visit.needs}
        first_day = min(workload.calendar.working_days(TODAY, on(60)), default=TODAY)
        for visit in result.visits:
            if not visit.is_pinned and first_day <= visit.limit < visit.day:
                assert listed & set(visit.needs)
        assert all(each.missing_minutes > 0 for each in result.shortfalls)
