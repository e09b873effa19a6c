from datetime import timedelta

import pytest

from core.models import Checkpoint, Job
from core.services import jobs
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
