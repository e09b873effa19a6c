"""Two Celery workers, with Redis, take a fleet's long jobs and a technician's quick ones at the same time."""

import resource
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from statistics import median

from benchmarks.scale.printing import SITE
from benchmarks.scale.timings import Timing, peak_megabytes
from core.models import Job, JobStatus, Role, User
from maintenance.models import WorkOrder
from maintenance.models.orders import OPEN_STATUSES
from maintenance.orders.services.printing import print_orders
from sizing.services.background import queue_audit


def measure() -> Iterator[Timing]:
    manager, order = User.objects.get(role=Role.MANAGER), WorkOrder.objects.filter(status__in=OPEN_STATUSES)[0]

    def print_one() -> float:
        start = time.perf_counter()
        job = print_orders(manager, [order], SITE)
        while not _is_done(job):
            time.sleep(0.01)
        return time.perf_counter() - start

    with _worker("long"), _worker("quick"):
        print_one()  # until the workers are up
        start, audit, waits = time.perf_counter(), queue_audit(manager), []
        while not _is_done(audit):
            waits.append(print_one())
            time.sleep(0.5)
        seconds = time.perf_counter() - start
    peak = peak_megabytes(resource.RUSAGE_CHILDREN)
    yield Timing("Two workers: the audit of drivelines, with its workbook", seconds, megabytes=peak)
    yield Timing("Two workers: a work order meanwhile", median(waits), note=f"median of {len(waits)}", megabytes=peak)


@contextmanager
def _worker(queue: str) -> Iterator[None]:
    command = [sys.executable, "-m", "celery", "--app=shaftbook", "worker", "--concurrency=1", f"--queues={queue}"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as worker:
        try:
            yield
        finally:
            worker.terminate()


def _is_done(job: Job) -> bool:
    job.refresh_from_db()
    assert job.status != JobStatus.FAILED, job.error
    return job.status == JobStatus.DONE
