"""A feed that counts from its own zero, from its first message to its offset."""

import html
import json
import re
from itertools import permutations

import pytest
from django.db import transaction
from django.urls import reverse

from core.importing.exports import run_export
from core.models import AuditEntry
from fleet.models import FeedOffset, Reading, Vehicle
from fleet.queries.meters import held_feeds, suggested_replacements
from fleet.services.offsets import add_offset, correct_offset, remove_offset
from fleet.services.readings import record_reading
from fleet.services.review import correct_reading, replace_meter, rule_on_reading
from fleet.services.telematics import receive
from maintenance.derive import rebuild
from shaftbook.transfer import IMPORTERS
from tests.factories import SYSTEM, TODAY, day, due, fit, fresh, load, make_user, read, refused, serve
from tests.replay import replayed

FEED = "Traccar 77"
DAYS = [f"2025-10-{number}" for number in range(21, 27)]


def traccar(on, km, hours=0):
    attributes = {"odometer": km * 1000, "hours": hours * 3_600_000}
    position = {"deviceTime": f"{on}T12:00:00Z", "attributes": attributes}
    return json.dumps({"device": {"uniqueId": "77", "name": "T1"}, "position": position}).encode()


def rfms(on, km, hours):
    status = {"vin": "VIN1", "createdDateTime": f"{on}T12:00:00Z", "hrTotalVehicleDistance": km * 1000}
    return json.dumps(status | {"totalEngineHours": hours}).encode()


def iso(on, km, hours):
    time = {"datetime": f"{on}T12:00:00Z"}
    meters = {
        "Distance": time | {"Odometer": km, "OdometerUnits": "km"},
        "CumulativeOperatingHours": time | {"Hour": hours},
    }
    return json.dumps({"EquipmentHeader": {"EquipmentID": "T1"}, **meters}).encode()


def push_from_zero():
    receive(SYSTEM, b"\n".join(traccar(on, 200 * number, 4 * number) for number, on in enumerate(DAYS, start=1)))


def give_offset(truck, offset=413_000, **values):
    return add_offset(SYSTEM, truck, **{"feed": FEED, "meter": "km", "since": day(DAYS[0]), "offset": offset} | values)


@pytest.fixture
@replayed
def overdue(truck):
    """Its grease was due at 410,000 km."""
    fit(truck, km=360_000, hours=6000)
    read(truck, "2025-10-20", 413_000, 7000)
    return truck


@pytest.fixture
@replayed
def tracked(overdue):
    push_from_zero()
    return overdue


@pytest.mark.parametrize("way", ["traccar", "rfms", "iso", "file", "feed role"])
def test_no_feed_turns_an_overdue_task_ok(overdue, api, way):
    Vehicle.objects.update(vin="VIN1")
    client = api(make_user("feed"))
    for number, on in enumerate(DAYS, start=1):
        km, hours = 200 * number, 4 * number
        if way == "feed role":
            client.post(reverse("api:readings-list"), {"vehicle": "T1", "date": on, "odometer_km": km, "hours": hours})
        elif way == "file":
            load("readings", traccar(on, km, hours))
        else:
            receive(SYSTEM, {"traccar": traccar, "rfms": rfms, "iso": iso}[way](on, km, hours))
    assert (due(overdue).status, fresh(overdue).odometer_km, fresh(overdue).hours) == ("overdue", 413_000, 7000)
    assert [(each.meter, each.offset.value) for each in held_feeds([overdue])] == [("km", 413_000), ("hours", 7000)]
    assert suggested_replacements([overdue]) == []


def test_the_offset_is_offered_corrected_and_removed_on_the_page(tracked, planner, pages):
    browser = pages(planner)
    page = browser.get(reverse("held-readings")).text
    assert "replaced" not in page
    url = html.unescape(re.search(r'href="([^"]*)">It counts from its own zero', page)[1])
    browser.post(url, {field.name: field.value() for field in browser.get(url).context["form"]})
    assert fresh(tracked).odometer_km == 414_200
    last = Reading.objects.first()
    page, offset = browser.get(last.get_absolute_url()).text, FeedOffset.objects.get()
    assert "Sent as 1,200" in page
    assert reverse("offset-correct", args=[offset.pk]) in page

    browser.post(reverse("offset-correct", args=[offset.pk]), {"since": DAYS[0], "offset": "413100"})
    assert fresh(tracked).odometer_km == 414_300
    browser.post(reverse("offset-remove", args=[offset.pk]))
    assert (fresh(tracked).odometer_km, fresh(last).km_verdict, fresh(last).km_offset) == (413_000, "held", None)
    trail = AuditEntry.objects.filter(subject_type="feed offset", actor="planner").order_by("pk")
    assert [(entry.action, entry.details["offset"]) for entry in trail] == [
        ("added", 413_000),
        ("corrected", {"from": 413_000, "to": 413_100}),
        ("deleted", 413_100),
    ]


def test_the_offset_by_the_api_counts_for_later_messages_too(tracked, planner, api):
    client, url = api(planner), reverse("api:feed-offsets-list")
    suggestion = client.get(reverse("api:feed-offsets-suggested")).json()["results"][0]
    assert Reading.objects.get(pk=suggestion.pop("reading")).odometer_km == 413_000
    first, again = (client.post(url, suggestion).json() for _ in range(2))
    assert first == again == {"id": first["id"], "vehicle": "T1", "feed": FEED, "meter": "km"} | suggestion
    receive(SYSTEM, traccar("2025-10-27", 1400))
    sent = client.get(reverse("api:readings-list")).json()["results"][0]
    assert [sent[name] for name in ("odometer_km", "km_offset", "km_verdict")] == [1400, 413_000, "believed"]
    client.patch(f"{url}{first['id']}/", {"offset": 413_050})
    assert fresh(tracked).odometer_km == 414_450
    assert (client.delete(f"{url}{first['id']}/").status_code, fresh(tracked).odometer_km) == (204, 413_000)


@pytest.mark.parametrize(
    ("values", "field", "words"),
    [
        ({"feed": "Traccar 78"}, "feed", FEED),
        ({"offset": 4_130_000}, "offset", "does not fit 413,000"),
        ({"offset": -300}, "offset", "below zero"),
        ({"offset": float("nan")}, "offset", "No meter"),
        ({"since": day("2025-11-04")}, "since", "future"),
    ],
)
def test_a_bad_offset_is_refused(tracked, values, field, words):
    with refused(field, words):
        give_offset(tracked, **values)


def test_two_people_at_one_offset(tracked):
    offset = give_offset(tracked)
    with refused("since", "Correct that one"):
        give_offset(tracked, 413_100)
    for _ in range(2):
        remove_offset(SYSTEM, offset)
    with refused("", "has been removed"):
        correct_offset(SYSTEM, offset, offset=413_100)


def test_a_digit_too_many_is_pointed_out_and_one_ruling_frees_the_feed(truck, planner, pages):
    receive(SYSTEM, traccar(DAYS[0], 413_000) + b"\n" + traccar(DAYS[1], 413_200))
    browser = pages(planner)
    answer = browser.post(
        reverse("reading-add", args=[truck.pk]), {"date": DAYS[2], "odometer_km": 4_134_000}, follow=True
    )
    assert "so that feed is held" in answer.text
    slip = Reading.objects.get(source="typed")
    assert f'href="{slip.get_absolute_url()}?next=' in browser.get(reverse("held-readings")).text
    rule_on_reading(planner, slip, meter="km", ruling="rejected")
    assert (fresh(truck).odometer_km, held_feeds([truck])) == (413_200, [])


def test_correcting_one_meter_leaves_the_other_with_its_feeds_offset(tracked):
    give_offset(tracked)
    correct_reading(SYSTEM, Reading.objects.first(), odometer_km=1200, hours=7024, reason="From the dashboard")
    push_from_zero()
    assert (fresh(tracked).odometer_km, fresh(tracked).hours) == (414_200, 7024)


def test_a_replaced_meter_follows_from_the_value_with_its_offset(tracked):
    give_offset(tracked)
    replace_meter(SYSTEM, tracked, meter="km", date=day("2025-10-27"), old_value=414_300, new_value=0)
    receive(SYSTEM, traccar("2025-10-28", 1500))
    assert fresh(tracked).odometer_km == 200


def test_a_feeds_zero_is_no_first_reading(truck):
    record_reading(make_user("feed"), truck, date=TODAY, odometer_km=413_000, hours=0)
    assert (fresh(truck).odometer_km, fresh(truck).hours) == (413_000, None)


def judged():
    columns = ("date", "odometer_km", "hours", "feed", "km_verdict", "hours_verdict", "km_offset")
    return sorted(Reading.objects.values_list(*columns), key=str), list(Vehicle.objects.values())


def test_every_order_of_entry_and_a_rebuild_give_the_same(truck):
    steps = [
        push_from_zero,
        lambda: serve(truck, "regrease", "2025-10-20", 413_000),
        lambda: receive(SYSTEM, iso("2025-10-20", 413_000, 7000)),
    ]
    results = []
    for order in permutations(steps):
        with transaction.atomic():
            for step in order:
                step()
            results.append(judged())
            rebuild()
            results.append(judged())
            transaction.set_rollback(True)
    assert results == [results[0]] * 12
    assert results[0][1][0]["odometer_km"] == 413_000


@pytest.mark.parametrize("offset", [413_000, -100])
def test_an_export_keeps_feeds_and_their_offsets(truck, offset):
    read(truck, "2025-10-20", 413_000 if offset > 0 else 50, 7000)
    push_from_zero()
    give_offset(truck, offset)
    files = [(kind, run_export(SYSTEM, IMPORTERS[kind], "csv")) for kind in ("vehicles", "readings")]
    expected = judged()
    assert ([load(*file).counts["unchanged"] for file in files], judged()) == ([1, 8], expected)
    Reading.objects.all().delete()
    FeedOffset.objects.all().delete()
    load(*files[1])
    assert judged() == expected
