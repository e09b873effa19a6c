import sqlite3
from datetime import timedelta

import pytest
from django.conf import settings
from django.db import OperationalError

from core.jobs import services as jobs
from core.models import AuditEntry, Checkpoint, Job
from core.validation import ConflictError
from shaftbook.celery import app
from tests.factories import fresh


@pytest.fixture
def runs(monkeypatch):
    """The jobs that were run. One titled "bad" fails."""
    done = []

    def handler(job, progress):
        done.append(job.pk)
        if job.title == "bad":
            raise ValueError("no paper")
        return jobs.Output("note.txt", b"hello")

    monkeypatch.setitem(jobs._handlers, "note", handler)
    return done


def test_a_job_is_sent_only_after_the_commit(admin, runs, django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True):
        job = jobs.enqueue(admin, "note", "good")
        assert runs == []
    with fresh(job).file.open() as file:
        assert (fresh(job).status, file.read()) == ("done", b"hello")


def test_a_job_delivered_twice_runs_once(admin, runs):
    job = jobs.enqueue(admin, "note", "good")
    jobs.run(job.pk)
    jobs.run(job.pk)
    assert runs == [job.pk]


@pytest.mark.parametrize("status", ["queued", "running"])
def test_the_sweep_picks_up_what_was_lost_or_abandoned(admin, runs, clock, status):
    job = jobs.enqueue(admin, "note", "good")
    Job.objects.update(status=status)
    jobs.sweep()
    assert runs == []
    clock.shift(timedelta(minutes=6))
    jobs.sweep()
    assert fresh(job).status == "done"
    assert Checkpoint.objects.filter(name="sweep-jobs").exists()


def test_a_failing_job_stops_after_three_tries_and_says_why(admin, runs):
    job = jobs.enqueue(admin, "note", "bad")
    for _delivery in range(5):
        jobs.run(job.pk)
    assert (len(runs), fresh(job).status, fresh(job).error) == (3, "failed", "ValueError: no paper")


def test_a_job_that_kills_its_worker_each_time_stops_too(admin, runs, clock):
    job = jobs.enqueue(admin, "note", "good")
    Job.objects.update(status="running", attempts=3)
    clock.shift(timedelta(minutes=3))
    jobs.sweep()
    assert (runs, fresh(job).status, fresh(job).error) == ([], "failed", "The worker stopped before it finished.")


def test_a_busy_database_does_not_use_up_a_jobs_tries(admin, monkeypatch):
    def handler(job, progress):
        cause = sqlite3.OperationalError("database is locked")
        cause.sqlite_errorcode = sqlite3.SQLITE_BUSY
        raise OperationalError from cause

    monkeypatch.setitem(jobs._handlers, "note", handler)
    job = jobs.enqueue(admin, "note", "good")
    for _delivery in range(5):
        jobs.run(job.pk)
    assert (fresh(job).status, fresh(job).attempts) == ("queued", 0)


def test_a_worker_that_lost_its_job_leaves_no_result(admin, monkeypatch, settings, tmp_path):
    def handler(job, progress):
        Job.objects.update(attempts=2)
        return jobs.Output("note.txt", b"late")

    settings.MEDIA_ROOT = tmp_path
    monkeypatch.setitem(jobs._handlers, "note", handler)
    job = jobs.enqueue(admin, "note", "good")
    jobs.run(job.pk)
    assert (fresh(job).status, fresh(job).file.name, list(tmp_path.rglob(f"{job.pk}*"))) == ("running", "", [])


@pytest.mark.parametrize(
    ("kind", "arguments", "queue"),
    [
        ("print-inspection", {"inspection_id": 1}, "quick"),
        ("print-work-orders", {"order_ids": [*range(50)]}, "quick"),
        ("print-work-orders", {"order_ids": [*range(51)]}, "long"),
        ("print-labels", {"vehicle_ids": [*range(30)], "shaft_ids": [*range(30)]}, "long"),
        ("send-mail", {}, "chores"),
        ("import-upload", {"upload_id": 1}, "long"),
    ],
)
def test_only_short_prints_wait_in_the_quick_queue(kind, arguments, queue):
    assert Job(kind=kind, arguments=arguments).queue == queue


def test_the_settings_name_only_jobs_and_tasks_that_exist():
    app.loader.import_default_modules()
    assert settings.SHAFTBOOK_JOB_QUEUES.keys() <= jobs._handlers.keys()
    assert {entry["task"] for entry in settings.CELERY_BEAT_SCHEDULE.values()} <= app.tasks.keys()


class TestRetrying:
    @pytest.fixture
    def failed(self, technician, runs):
        job = jobs.enqueue(technician, "note", "good")
        Job.objects.update(status="failed", attempts=3, error="No paper")
        return fresh(job)

    def test_the_page_shows_why_and_tries_again(self, failed, technician, pages, django_capture_on_commit_callbacks):
        client = pages(technician)
        shown = client.get(failed.get_absolute_url()).text
        assert all(words in shown for words in ("No paper", "tried 3 times", "Try again"))
        with django_capture_on_commit_callbacks(execute=True):
            client.post(f"/jobs/{failed.pk}/retry/")
        assert (fresh(failed).status, fresh(failed).attempts, fresh(failed).error) == ("done", 1, "")
        assert AuditEntry.objects.get(action="retried").details == {"error": "No paper"}
        assert "Only a job that has failed" in client.post(f"/jobs/{failed.pk}/retry/", follow=True).text

    def test_an_administrator_can_but_it_stays_its_owners(self, failed, technician, admin, api):
        answers = [api(admin).post(f"/api/v1/jobs/{failed.pk}/retry/") for _click in range(2)]
        assert [answer.status_code for answer in answers] == [202, 409]
        assert (answers[0].json()["status"], fresh(failed).owner) == ("queued", technician)

    def test_a_colleague_cannot(self, failed, planner):
        with pytest.raises(ConflictError):
            jobs.retry(planner, failed)
        assert fresh(failed).status == "failed"
