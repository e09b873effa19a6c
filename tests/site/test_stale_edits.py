from html import unescape
from html.parser import HTMLParser
from threading import Event

import pytest
from django.urls import reverse

from catalog.models import Product
from catalog.services.products import add_product, change_product
from core.accounts.services.users import change_preferences
from fleet.services.changes import changing
from fleet.services.depots import save_depot, save_member
from fleet.services.installations import correct_installation
from fleet.services.review import correct_reading
from fleet.services.shafts import change_shaft
from fleet.services.vehicles import change_vehicle
from maintenance.planning.queries import workshop_of
from maintenance.planning.services.workshops import change_workshop
from tests.factories import SYSTEM, everything, fit, fresh, make_user, read
from tests.maintenance.test_at_the_same_moment import together


class Page(HTMLParser):
    """What a browser would send from the form that edits."""

    def __init__(self, response):
        super().__init__()
        self.values, self.text = {}, unescape(response.text)
        self.feed(next(form for form in response.text.split("<form") if 'name="seen"' in form))

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "select":
            self._select = given["name"]
        elif tag == "option" and "selected" in given:
            self.values[self._select] = given["value"]
        elif tag == "input" and given["type"] != "checkbox":
            self.values[given["name"]] = given.get("value", "")
        elif tag == "input" and "checked" in given:
            self.values.setdefault(given["name"], []).append(given.get("value", "on"))


def vehicle(truck):
    url = reverse("vehicle-edit", args=[truck.pk])
    return url, lambda: change_vehicle(SYSTEM, truck, duty_class="site"), lambda: fresh(truck)


def shaft(truck):
    shaft = fit(truck)
    url = reverse("shaft-edit", args=[shaft.pk])
    return url, lambda: change_shaft(SYSTEM, shaft, product=None), lambda: fresh(shaft)


def fitting(truck):
    stay = fit(truck).installation
    url = reverse("installation-correct", args=[stay.pk])
    return url, lambda: correct_installation(SYSTEM, stay, installed_km=500), lambda: fresh(stay)


def reading(truck):
    reading = read(truck, "2025-11-01", 1000, 50)
    url, values = reverse("reading-correct", args=[reading.pk]), {"odometer_km": 1000, "hours": 55}
    return url, lambda: correct_reading(SYSTEM, reading, reason="A slip", **values), lambda: fresh(reading)


def user(truck):
    user = make_user("planner")
    url = reverse("user-edit", args=[user.pk])
    return url, lambda: save_member(SYSTEM, user, depots=[truck.depot], is_active=False), lambda: fresh(user)


def depot(truck):
    url = reverse("depot-edit", args=[truck.depot_id])
    return url, lambda: save_depot(SYSTEM, truck.depot, time_zone="Europe/Oslo"), lambda: fresh(truck.depot)


def product(truck):
    own = add_product(SYSTEM, code="own", maker="Own", name="Own shaft", source="Its data sheet")
    url = reverse("product-edit", args=[own.code])
    return url, lambda: change_product(SYSTEM, own, size=1710), lambda: Product.objects.get(code="own")


def hours(truck):
    url = f"{reverse('workshop-hours')}?depot={truck.depot_id}"
    return url, lambda: change_workshop(SYSTEM, truck.depot, friday_hours=4.5), lambda: workshop_of(truck.depot)


def preferences(truck):
    user = make_user("planner")
    url = reverse("preferences", args=[user.pk])
    return url, lambda: change_preferences(SYSTEM, user, distance_unit="mi"), lambda: fresh(user)


@pytest.mark.parametrize(
    ("case", "field", "typed", "words", "theirs_stands"),
    [
        (vehicle, "make", "Volvo", "Duty class: “", lambda it: it.duty_class == "site"),
        (shaft, "serial", "S-new", "Product: empty", lambda it: it.product is None),
        (fitting, "bolt_torque_nm", 150, "(km): “500", lambda it: it.installed_reading.odometer_km == 500),
        (reading, "odometer_km", 1100, "(h): “55", lambda it: it.hours == 55),
        (user, "last_name", "Berg", "depots: “North”", lambda it: it.depots.count() == 1 and not it.is_active),
        (depot, "name", "Harbour", "Time zone: “Europe/Oslo”", lambda it: it.time_zone == "Europe/Oslo"),
        (product, "name", "Better", "Size: “1710”", lambda it: it.size == 1710),
        (hours, "monday_hours", 6, "Friday: “4.5”", lambda it: it.friday_hours == 4.5),
        (preferences, "email", "a@example.org", "Distances: “", lambda it: it.distance_unit == "mi"),
    ],
)
def test_a_stale_page_is_refused_and_saving_again_keeps_both_changes(
    truck, admin, pages, case, field, typed, words, theirs_stands
):
    url, change_meanwhile, stored = case(truck)
    browser = pages(admin)
    opened = Page(browser.get(url))
    change_meanwhile()
    before = everything()

    refusal = Page(browser.post(url, opened.values | {field: typed, "reason": "Misread"}))
    assert ("someone else has changed this" in refusal.text, words in refusal.text) == (True, True)
    assert (refusal.values[field], everything()) == (str(typed), before)

    assert browser.post(url, refusal.values).status_code == 302
    assert (getattr(stored(), field), theirs_stands(stored())) == (typed, True)


def test_where_both_changed_a_field_the_page_shows_both_values(truck, manager, pages):
    browser, url = pages(manager), reverse("vehicle-edit", args=[truck.pk])
    opened = Page(browser.get(url))
    change_vehicle(SYSTEM, truck, make="Scania")
    # A slip of the user's own must not make the page pass for fresh.
    slip = Page(browser.post(url, opened.values | {"make": "Volvo", "year": "x"}))
    refusal = Page(browser.post(url, slip.values | {"year": ""}))
    assert ("Make: “Scania”" in refusal.text, refusal.values["make"], fresh(truck).make) == (True, "Volvo", "Scania")


def test_a_new_reading_does_not_make_the_vehicles_page_stale(truck, manager, pages):
    browser, url = pages(manager), reverse("vehicle-edit", args=[truck.pk])
    opened = Page(browser.get(url))
    read(truck, "2025-11-01", 1000)
    assert browser.post(url, opened.values | {"make": "Volvo"}).status_code == 302
    assert (fresh(truck).make, fresh(truck).odometer_km) == ("Volvo", 1000)


@pytest.mark.django_db(transaction=True)
def test_a_change_that_commits_while_the_edit_waits_for_the_lock_is_noticed(truck, manager, pages):
    browser, url = pages(manager), reverse("vehicle-edit", args=[truck.pk])
    opened, is_locked, is_answered = Page(browser.get(url)), Event(), Event()

    def change_slowly():
        with changing([truck.pk]):
            change_vehicle(SYSTEM, truck, make="Scania")
            is_locked.set()
            is_answered.wait(1)

    def edit():
        is_locked.wait(30)
        assert "Make: “Scania”" in Page(browser.post(url, opened.values | {"make": "Volvo"})).text

    assert (together(change_slowly, edit), fresh(truck).make) == ([None, None], "Scania")


def test_every_patch_takes_the_etag_of_what_was_read(world, admin, api):
    client = api(admin)
    for path, field, first, second in [
        (f"vehicles/{world.vehicle.pk}", "make", "A", "B"),
        (f"shafts/{world.shaft.pk}", "serial", "A", "B"),
        (f"installations/{world.installation.pk}", "bolt_torque_nm", 100, 110),
        (f"depots/{world.depot.pk}", "time_zone", "Europe/Oslo", "Europe/Rome"),
        (f"users/{world.user.pk}", "last_name", "A", "B"),
        (f"users/{world.user.pk}/preferences", "distance_unit", "mi", "km"),
        (f"planning/workshop/?depot={world.depot}", "monday_hours", 5, 6),
        ("products/own-1", "name", "A", "B"),
        (f"work-orders/{world.order.pk}", "notes", "A", "B"),
        (f"conversions/{world.conversion.pk}", "title", "A", "B"),
    ]:
        url = f"/api/v1/{path}" if "?" in path else f"/api/v1/{path}/"
        as_read = {"If-Match": client.get(url)["ETag"]}
        changed = client.patch(url, {field: first}, headers=as_read)
        assert (changed.status_code, client.patch(url, {field: second}, headers=as_read).status_code) == (200, 412), url
        assert client.get(url).json()[field] == first


def test_an_old_counter_is_a_conflict_and_any_of_several_etags_may_match(world, admin, api):
    client = api(admin)
    for path, field, counter in [
        (f"work-orders/{world.order.pk}", "notes", "revision"),
        (f"conversions/{world.conversion.pk}", "title", "version"),
    ]:
        url = f"/api/v1/{path}/"
        old = client.get(url).json()[counter]
        assert client.patch(url, {field: "A", counter: old}).status_code == 200
        tags = {"If-Match": f'"other", W/{client.get(url)["ETag"]}'}
        assert client.patch(url, {field: "B", counter: old}, headers=tags).status_code == 409
        assert client.patch(url, {field: "C"}, headers=tags).json()[field] == "C"
