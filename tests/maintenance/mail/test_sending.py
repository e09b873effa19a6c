import threading
from datetime import timedelta

import pytest
from django.core import mail
from django.core.exceptions import ImproperlyConfigured
from django.db import connection
from django.urls import reverse

from core.jobs import services as jobs
from core.models import Checkpoint, Job
from maintenance.mail.services import sending
from maintenance.mail.services.digests import queue_digests
from maintenance.mail.services.outages import queue_alerts
from maintenance.models.mail import Letter
from shaftbook.environment import mail_settings
from tests.maintenance.mail.helpers import addressed, reader, report_noise

WORKING = "django.core.mail.backends.locmem.EmailBackend"


@pytest.fixture
def readers(north, mail_server):
    return [reader(role, north, digest="weekly") for role in ("manager", "planner")]


def statuses():
    return list(Letter.objects.order_by("user__username").values_list("status", flat=True))


def test_a_job_that_is_run_again_sends_nothing_again(readers, beat):
    beat()
    Job.objects.update(status="queued")
    jobs.run(Job.objects.get().pk)
    assert (Job.objects.get().attempts, addressed()) == (2, ["manager", "planner"])


def test_a_refused_mail_holds_up_no_other_and_alone_is_tried_again(readers, settings, beat, clock, pages):
    settings.EMAIL_BACKEND = "tests.maintenance.mail.backends.RefusesPlanner"
    beat()
    assert (addressed(), Job.objects.get().status) == (["manager"], "failed")
    assert "Mailbox busy" in pages(readers[1]).get(reverse("letters")).text
    settings.EMAIL_BACKEND = WORKING
    beat()
    assert addressed() == ["manager"]
    clock.shift(timedelta(minutes=1))
    beat()
    assert (addressed(), statuses()) == (["manager", "planner"], ["sent", "sent"])


def test_a_server_that_stays_down_is_given_up_after_eleven_tries(readers, settings, beat, clock):
    settings.EMAIL_BACKEND = "tests.maintenance.mail.backends.Down"
    for _try in range(13):
        beat()
        clock.shift(timedelta(hours=9))
    outcome = ("failed", 11, "ConnectionRefusedError: Connection refused")
    assert set(Letter.objects.values_list("status", "attempts", "error")) == {outcome}


@pytest.mark.parametrize(("backend", "status"), [("TakesItAndHangsUp", "uncertain"), ("FailsAtGoodbye", "sent")])
def test_what_the_server_may_have_taken_is_not_sent_again(readers, settings, beat, clock, backend, status):
    settings.EMAIL_BACKEND = f"tests.maintenance.mail.backends.{backend}"
    beat()
    clock.shift(timedelta(hours=1))
    beat()
    assert (addressed(), statuses()) == (["manager", "planner"], [status, status])


def test_after_a_worker_dies_the_rest_go_and_the_one_in_its_hand_does_not_go_twice(readers, settings, beat, clock):
    settings.EMAIL_BACKEND = "tests.maintenance.mail.backends.WorkerDies"
    queue_digests()
    sending.queue_sending()
    with pytest.raises(SystemExit):
        jobs.run(Job.objects.get().pk)
    settings.EMAIL_BACKEND = WORKING
    clock.shift(timedelta(minutes=6))
    jobs.sweep()
    beat()
    assert (addressed(), statuses()) == (["manager", "planner"], ["uncertain", "sent"])


@pytest.mark.django_db(transaction=True)
def test_workers_at_the_same_moment_send_each_mail_once(readers, truck, monkeypatch):
    monkeypatch.setattr("core.jobs.broker.send", lambda job: True)
    report_noise(truck)
    start, errors = threading.Barrier(4), []

    def work():
        try:
            for step in (queue_digests, queue_alerts, sending.send_due):
                start.wait(timeout=60)
                step()
        except Exception as error:
            errors.append(error)
        finally:
            connection.close()

    workers = [threading.Thread(target=work) for _worker in range(4)]
    for worker in workers:
        worker.start()
    for worker in workers:
        worker.join()
    assert (errors, addressed()) == ([], ["manager", "manager", "planner", "planner"])


def test_a_user_sends_themselves_a_test_mail(readers, technician, pages, api, committing):
    with committing():
        pages(readers[0]).post(reverse("letter-test"))
        assert api(readers[1]).post("/api/v1/letters/test/").status_code == 201
        assert api(technician).post("/api/v1/letters/test/").status_code == 409  # They have no address.
    assert addressed() == ["manager", "planner"]
    assert [row["status"] for row in api(readers[1]).get("/api/v1/letters/").json()["results"]] == ["sent"]


def test_without_a_mail_server_the_pages_and_the_api_say_so(north, pages, api, beat):
    user = reader("manager", north, digest="daily")
    beat()
    assert (mail.outbox, Letter.objects.count(), Job.objects.count()) == ([], 0, 0)
    assert Checkpoint.objects.filter(name="post-mail").exists()
    for url in (reverse("letters"), reverse("preferences", args=[user.pk]), user.get_absolute_url()):
        assert "No mail is sent" in pages(user).get(url).text
    assert api(user).get(f"/api/v1/users/{user.pk}/preferences/").json()["site_sends_mail"] is False
    assert "no mail server" in api(user).post("/api/v1/letters/test/").json()["detail"]


def test_the_mail_server_is_read_from_one_address():
    found = mail_settings("smtp+tls://book%40example.org:p%2Fss@mail.example.org:587", "")
    wanted = {"EMAIL_HOST": "mail.example.org", "EMAIL_PORT": 587, "EMAIL_USE_TLS": True, "EMAIL_HOST_PASSWORD": "p/ss"}
    assert (wanted | {"DEFAULT_FROM_EMAIL": "book@example.org"}).items() <= found.items()


@pytest.mark.parametrize(
    ("url", "sender", "words"),
    [
        ("mail.example.org", "a@example.org", "SHAFTBOOK_MAIL_URL"),
        ("smtp://", "a@example.org", "SHAFTBOOK_MAIL_URL"),
        ("smtp://me:SECRET/1@mail.example.org", "a@example.org", "%-encoded"),
        ("smtp://mail.example.org", "", "SHAFTBOOK_MAIL_FROM"),
    ],
)
def test_a_slip_in_the_mail_settings_is_named_without_the_password(url, sender, words):
    with pytest.raises(ImproperlyConfigured, match=words) as caught:
        mail_settings(url, sender)
    assert "SECRET" not in str(caught.value)
