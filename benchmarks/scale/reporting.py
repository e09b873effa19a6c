"""Reports and the reliability page, which have no target."""

from collections.abc import Iterator
from datetime import timedelta
from functools import partial

from django.utils import timezone

from benchmarks.scale.generating import VEHICLES_PER_DEPOT
from benchmarks.scale.timings import Timing, timed
from core.jobs import services as jobs
from core.models import Job, JobStatus, Role, User
from fleet.models import Depot, Vehicle
from fleet.queries.selection import WHOLE_FLEET
from maintenance.reports.queries.reliability import reliability
from maintenance.reports.services import requests


def measure() -> Iterator[Timing]:
    manager, today = User.objects.get(role=Role.MANAGER), timezone.localdate()
    yield Timing("Reliability and cost", timed(partial(reliability, manager, WHOLE_FLEET)))
    yield Timing("A vehicle's record", _run(requests.ask_for_vehicle_record(manager, Vehicle.objects.earliest("pk"))))
    year = requests.ask_for_period_report(
        manager, since=today - timedelta(364), until=today, depot=Depot.objects.first()
    )
    yield Timing(f"A year's compliance report for {VEHICLES_PER_DEPOT} vehicles", _run(year))


def _run(job: Job) -> float:
    seconds = timed(partial(jobs.run, job.pk))
    job.refresh_from_db()
    assert job.status == JobStatus.DONE, job.error
    return seconds
