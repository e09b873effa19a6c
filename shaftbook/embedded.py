"""Celery as threads of the server: a worker for each queue, and beat."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from celery.beat import EmbeddedService
from django.db import connection

from core.jobs import services as jobs
from shaftbook.celery import app, make_app

# One long job at a time: more would only take turns at SQLite's write lock, and at Python's.
_THREADS_BY_QUEUE = {"quick": 2, "long": 1, "chores": 2}


@contextmanager
def workers_and_beat() -> Iterator[None]:
    with ExitStack() as running:
        for queue, threads in _THREADS_BY_QUEUE.items():
            running.enter_context(_worker(queue, threads))
        beat = EmbeddedService(app, thread=True, scheduler_cls=app.conf.beat_scheduler)
        beat.start()  # type: ignore[union-attr]
        running.callback(beat.stop)
        jobs.sweep()  # An in-memory queue does not outlive its process.
        connection.close()
        yield


@contextmanager
def _worker(queue: str, threads: int) -> Iterator[None]:
    ready = threading.Event()
    # Celery keeps the choice of queues on the app, so each worker needs its own.
    worker = make_app().WorkController(
        queues=[queue],
        pool_cls="threads",
        concurrency=threads,
        # With a limit, a polled broker pauses for two seconds each time that it is reached.
        prefetch_multiplier=0,
        without_heartbeat=True,
        without_mingle=True,
        without_gossip=True,
        ready_callback=lambda consumer: ready.set(),
    )
    threading.Thread(target=worker.start, name=f"Worker {queue}", daemon=True).start()
    ready.wait(timeout=10)
    try:
        yield
    finally:
        worker.stop()
