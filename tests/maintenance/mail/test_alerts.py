from datetime import timedelta
from email import message_from_bytes, policy

import pytest
from django.core import mail
from django.db import transaction

from core.accounts.services.users import change_preferences
from core.models import Job
from fleet.services.changes import changing
from maintenance.derive import rebuild
from maintenance.inspections.services.events import void_event
from maintenance.models import Hold
from maintenance.models.mail import Outage
from shaftbook.demo import episodes, lifecycle
from tests.factories import SYSTEM, TODAY, day, fit, make_vehicle
from tests.maintenance.inspections.helpers import inspect
from tests.maintenance.mail.helpers import addressed, reader, report_noise

pytestmark = pytest.mark.usefixtures("mail_server")


def test_those_who_run_that_depot_hear_at_once_and_others_if_they_ask(truck, north, south, committing):
    for role in ("manager", "planner", "technician", "viewer"):
        reader(role, north)
    reader("admin")
    reader("engineer", north, alerts=True)
    reader("feed", north, alerts=True)
    reader("manager", south, username="outsider")
    reader("manager", north, username="declined", alerts=False)
    reader("manager", north, username="locked", is_active=False)
    with committing():
        report_noise(truck)
    assert addressed() == ["admin", "engineer", "manager", "planner"]


def test_it_says_which_vehicle_why_and_what_must_follow_in_the_readers_style(truck, north, committing):
    reader("manager", north, date_style="dd.mm.yyyy")
    shaft = fit(truck)
    with committing():
        inspect(shaft, found={"tube": "fail"})
    (message,) = mail.outbox
    assert message.subject == "[Shaftbook] T1 (North) is out of service"
    assert f"{shaft}: Damaged, since 03.11.2025. The shaft must not run." in message.body
    assert f'href="https://book.example.org{truck.get_absolute_url()}"' in message.alternatives[0].content


def test_one_mail_for_each_time_that_it_goes_out(truck, north, committing, beat, clock):
    reader("manager", north)
    shaft = fit(truck)
    with committing():
        noise = report_noise(truck)
    with committing():
        damage = inspect(shaft, found={"tube": "fail"})
        inspect(shaft, replaces=damage, reason="Wrong shaft")
        rebuild()
    clock.shift(timedelta(hours=2))
    beat()
    assert len(mail.outbox) == 1
    with committing():
        void_event(SYSTEM, noise, reason="It was the exhaust")
        assert not truck.holds.exists()
        report_noise(truck)
    assert len(mail.outbox) == 2


def test_a_change_that_is_rolled_back_tells_nobody(truck, north, committing, beat):
    reader("manager", north)
    with committing(), transaction.atomic():
        report_noise(truck)
        transaction.set_rollback(True)
    beat()
    assert mail.outbox == []


def test_old_history_makes_one_mail_an_hour_later_of_what_is_still_out(north, committing, beat, clock):
    reader("manager", north)
    for number in range(3):
        with committing():
            noise = report_noise(make_vehicle(f"V{number}", depot=north), day("2024-05-01"))
        clock.shift(timedelta(minutes=19))
        beat()
    void_event(SYSTEM, noise, reason="Settled long ago")
    assert mail.outbox == []
    for _hour in range(2):
        clock.shift(timedelta(hours=1))
        beat()
        assert [message.subject for message in mail.outbox] == ["[Shaftbook] 2 vehicles are out of service"]


def test_a_rebuild_that_finds_a_new_cause_makes_one_mail_each_of_their_own(north, south, committing, beat, clock):
    vehicles = [make_vehicle(f"N{number}", depot=north) for number in range(20)] + [make_vehicle("S1", depot=south)]
    with changing():
        for vehicle in vehicles:
            report_noise(vehicle)
    Hold.objects.all().delete()
    Outage.objects.all().delete()
    reader("manager", north)
    reader("planner", south)
    with committing():
        rebuild()
    assert mail.outbox == []
    clock.shift(timedelta(hours=1))
    beat()
    subjects = ["[Shaftbook] 20 vehicles are out of service", "[Shaftbook] S1 (South) is out of service"]
    assert [message.subject for message in mail.outbox] == subjects
    assert "S1" not in mail.outbox[0].body


def test_the_demo_tells_nobody_even_later(db, clock, committing, beat):
    lifecycle.generate(episodes.SMALLEST_FLEET)
    assert Hold.objects.exists()
    reader("manager", username="newcomer")
    with committing():
        rebuild()
    clock.shift(timedelta(hours=2))
    beat()
    assert mail.outbox == []


def test_it_is_dropped_for_a_reader_who_has_declined_or_a_vehicle_that_is_back(
    truck, north, settings, committing, beat, clock
):
    manager, _planner = reader("manager", north), reader("planner", north)
    working, settings.EMAIL_BACKEND = settings.EMAIL_BACKEND, "tests.maintenance.mail.backends.Down"
    other = make_vehicle("T2", depot=north)
    with committing():
        noise = report_noise(truck)
    with committing():
        report_noise(other)
    void_event(SYSTEM, noise, reason="It was the exhaust")
    change_preferences(manager, manager, alerts=False)
    settings.EMAIL_BACKEND = working
    clock.shift(timedelta(minutes=1))
    beat()
    assert [(each.to, each.subject) for each in mail.outbox] == [
        (["planner@example.org"], "[Shaftbook] T2 (North) is out of service")
    ]


@pytest.mark.parametrize(
    ("number", "shown"),
    [
        ("T1\r\nBcc: x@example.org", "T1 Bcc: x@example.org"),
        ("T1\u2028X: y", "T1 X: y"),
        ("=?utf-8?q?T=0Aother?=", "= ?utf-8?q?T=0Aother?="),
        ("<b>Żółw & Co</b>", "<b>Żółw & Co</b>"),
    ],
)
def test_users_text_stays_text(db, clock, committing, number, shown):
    reader("manager")
    with committing():
        report_noise(make_vehicle(number), TODAY)
    received = message_from_bytes(mail.outbox[0].message().as_bytes(), policy=policy.default)
    assert (received["Subject"].strip(), received["Bcc"]) == (f"[Shaftbook] {shown} is out of service", None)
    assert "<b>" not in received.get_body(["html"]).get_content()
    assert "&amp;" not in received.get_body(["plain"]).get_content()


def test_without_a_mail_server_work_carries_on_and_nothing_piles_up(truck, north, settings, committing, beat, clock):
    settings.SHAFTBOOK_SENDS_MAIL = False
    reader("manager", north)
    with committing():
        report_noise(truck)
    assert (truck.holds.count(), Job.objects.count()) == (1, 0)
    settings.SHAFTBOOK_SENDS_MAIL = True
    clock.shift(timedelta(hours=2))
    beat()
    assert mail.outbox == []
