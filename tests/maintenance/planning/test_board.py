from datetime import timedelta

import pytest
from django.urls import reverse

from fleet.services.depots import save_member
from maintenance.orders.queries.technician import jobs_today
from maintenance.orders.services.orders import change_order
from maintenance.planning.services.planning import plan
from maintenance.planning.services.workshops import change_workshop, close_days
from tests.factories import SYSTEM, day, fit, fresh, make_user, make_vehicle, refused
from tests.replay import replayed


@pytest.fixture
@replayed
def order(truck):
    """0.75 h of work, planned for its limit on Wednesday 12 November."""
    fit(truck, "2024-11-12")
    return plan(SYSTEM).raised[0]


def test_each_day_has_its_load(order, north, planner, api):
    close_days(planner, north, first_day=day("2025-11-13"), reason="Fair")
    days = api(planner).get("/api/v1/planning/board/", {"since": "2025-11-12", "days": 2}).json()
    assert [(each["hours"], each["capacity_hours"], each["closed_for"]) for each in days] == [
        (0.75, 8, ""),
        (0, 0, "Fair"),
    ]
    assert [(card["order"]["id"], card["limit"]) for card in days[0]["cards"]] == [(order.pk, "2025-11-12")]


def test_a_month_is_shown_in_whole_weeks(planner, pages):
    days = pages(planner).get(reverse("board"), {"span": "month"}).context["days"]
    assert (days[0].date, days[-1].date) == (day("2025-10-27"), day("2025-11-30"))


@pytest.mark.parametrize("query", [{"day": "soon"}, {"day": "9999-12-31"}, {"span": "year"}])
def test_a_bad_address_shows_a_message_and_this_week(planner, pages, query):
    page = pages(planner).get(reverse("board"), query)
    assert ('class="notice error" role="status"' in page.text, page.context["first"]) == (True, day("2025-11-03"))


@pytest.mark.parametrize(
    ("to", "words"),
    [("2025-11-11", []), ("2025-11-13", ["late"]), ("2025-11-08", ["closed"]), ("2025-11-10", ["overbooked"])],
)
def test_a_move_pins_the_order_and_says_what_speaks_against_it(order, north, planner, api, to, words):
    change_workshop(planner, north, monday_hours=0.5)
    answer = api(planner).patch(f"/api/v1/work-orders/{order.pk}/", {"planned_for": to}).json()
    assert all(word in warning for word, warning in zip(words, answer["warnings"], strict=True))
    assert (answer["pinned"], plan(planner).moved, fresh(order).planned_for) == (True, [], day(to))


def test_the_edit_page_pins_and_warns_too_and_a_released_order_goes_back(order, planner, pages):
    client, url = pages(planner), reverse("order-edit", args=[order.pk])
    assert "is late on" in client.post(url, {"planned_for": "2025-11-20"}, follow=True).text
    assert fresh(order).pinned
    client.post(url, {"planned_for": "2025-11-20"})
    assert [each.planned_for for each in plan(planner).moved] == [day("2025-11-12")]


def test_the_pin_button_leaves_the_day_and_the_technician(order, planner, technician, pages):
    change_order(planner, order, technician=technician)
    for sent, pinned in (("true", True), ("false", False)):
        pages(planner).post(reverse("board-change", args=[order.pk]), {"pinned": sent})
        now = fresh(order)
        assert (now.pinned, now.technician, now.planned_for) == (pinned, technician, day("2025-11-12"))


def test_an_open_order_from_before_the_days_shown_stays_in_view(order, planner, pages, clock):
    clock.shift(timedelta(days=15))
    page = pages(planner).get(reverse("board"))
    assert [(card.order, card.is_late) for card in page.context["left_behind"]] == [(order, True)]


def test_a_move_on_an_outdated_board_is_refused(order, planner, pages):
    change_order(planner, order, notes="Bay 2")
    move = {"planned_for": "2025-11-10", "revision": 0}
    assert "Someone else" in pages(planner).post(reverse("board-change", args=[order.pk]), move, follow=True).text
    assert fresh(order).planned_for == day("2025-11-12")


class TestAssigning:
    def test_only_to_a_technician_of_the_depot(self, order, planner, south):
        for other in (planner, make_user("technician", south)):
            with refused("technician"):
                change_order(planner, order, technician=other)

    def test_todays_jobs_follow_it(self, north, planner, technician):
        colleague = make_user("technician", north, username="colleague")
        for number in range(3):
            make_vehicle(f"V{number}", depot=north)
        free, theirs, mine = plan(planner, days=0).raised
        change_order(planner, theirs, technician=colleague)
        change_order(planner, mine, technician=technician)
        assert (list(jobs_today(technician)), len(jobs_today(planner))) == ([mine, free], 3)

    @pytest.mark.parametrize("change", ["leaves", "moves"])
    def test_the_job_of_someone_who_is_gone_is_everyones_again(self, truck, north, south, technician, change):
        colleague = make_user("technician", north, username="colleague")
        order = change_order(SYSTEM, plan(SYSTEM).raised[0], technician=colleague)
        save_member(SYSTEM, colleague, **({"is_active": False} if change == "leaves" else {"depots": [south]}))
        assert list(jobs_today(technician)) == [order]


def test_the_outlook_counts_orders_and_what_follows_them(north, planner, api):
    fit(make_vehicle("B1", "city-bus", depot=north), "2025-08-12")
    plan(planner)
    year = api(planner).get("/api/v1/planning/outlook/").json()
    busy = [(each["first_day"], each["visits"], each["hours"]) for each in year["months"] if each["visits"]]
    assert busy == [("2025-11-01", 1, 0.25), ("2026-02-01", 1, 0.75), ("2026-05-01", 1, 0.25), ("2026-08-01", 1, 0.75)]
    assert (len(year["months"]), year["months"][0]["ordered_hours"], year["months"][0]["capacity_hours"]) == (
        12,
        0.25,
        160,
    )


def test_the_outlook_says_what_it_cannot_date(truck, planner, pages):
    assert "1 task is left out" in pages(planner).get(reverse("outlook")).text
