from urllib.parse import urlsplit

import pytest
from django.urls import reverse
from icalendar import Calendar

from fleet.services.depots import save_member
from maintenance.orders.services.orders import cancel_order, change_order
from maintenance.planning.services.planning import plan
from maintenance.planning.services.workshops import issue_feed, revoke_feed
from tests.factories import SYSTEM, TODAY, day, everything, make_user, make_vehicle, refused


@pytest.fixture
def orders(truck, south):
    """One at North, and one at South."""
    make_vehicle("S1", depot=south)
    return plan(SYSTEM).raised


def fetch(client, secret):
    return client.get(reverse("calendar", args=[secret]))


def events(client, secret):
    return Calendar.from_ical(fetch(client, secret).content).events


def test_a_depots_feed_has_an_all_day_event_for_each_order_and_follows_it(orders, planner, client):
    _feed, secret = issue_feed(planner)
    (before,) = events(client, secret)
    assert (before["summary"], before.start, before.end) == ("T1: Regrease, Minor inspection", TODAY, day("2025-11-04"))
    change_order(planner, orders[0], planned_for=day("2025-11-06"), notes="Bay 2;\nEND:VEVENT")
    (after,) = events(client, secret)
    assert (after["uid"], after.start, after["sequence"]) == (before["uid"], day("2025-11-06"), 1)
    cancel_order(planner, orders[0], reason="On tour")
    assert events(client, secret) == []


def test_a_technicians_feed_shows_no_more_than_its_owner_may_see(orders, planner, client):
    roving = make_user("technician")
    for order in orders:
        change_order(SYSTEM, order, technician=roving)
    own, planners = (issue_feed(owner, technician=roving)[1] for owner in (roving, planner))
    assert (len(events(client, own)), [each["location"] for each in events(client, planners)]) == (2, ["North"])


def test_a_feed_empties_when_its_owner_moves_to_another_depot(orders, planner, south, client):
    _feed, secret = issue_feed(planner)
    save_member(SYSTEM, planner, depots=[south])
    assert events(client, secret) == []


@pytest.mark.parametrize("end", [None, {"is_active": False}, {"role": "feed"}])
def test_it_ends_when_revoked_or_when_its_owner_may_see_nothing(planner, client, end):
    feed, secret = issue_feed(planner)
    if end:
        save_member(SYSTEM, planner, **end)
    else:
        revoke_feed(planner, feed)
    assert fetch(client, secret).status_code == 404


def test_there_is_no_feed_of_another_depot_or_its_people(north, technician, outsider):
    with refused("depot"):
        issue_feed(outsider, depot=north)
    with refused("technician"):
        issue_feed(outsider, technician=technician)


def test_the_address_is_shown_once_and_stored_nowhere(north, planner, pages, api, client):
    by_page = pages(planner).post(reverse("feeds"), {"subject": f"depot-{north.pk}"}).context["address"]
    by_api = api(planner).post("/api/v1/calendar-feeds/", {"depot": "North"}).json()["url"]
    for address in (by_page, by_api):
        assert client.get(urlsplit(address).path)["Content-Type"] == "text/calendar; charset=utf-8"
        assert address[-40:-4] not in str(everything(ignoring=())) + pages(planner).get(reverse("feeds")).text
