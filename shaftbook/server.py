"""One process that is web server, Celery worker and beat."""

import signal
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from ipaddress import ip_address

from celery.beat import EmbeddedService, Scheduler
from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.db import connection
from waitress.server import create_server

from core.services import jobs
from shaftbook.celery import app

DEFAULT_HOST, DEFAULT_PORT = "127.0.0.1", 8000


def address(host: str, port: int) -> str:
    return f"http://{_bracketed(host)}:{port}"


class Server:
    """Takes its port at once, so that a second start fails before it touches any data."""

    def __init__(self, host: str, port: int) -> None:
        self._socket = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
        bound, port = self._socket.getsockname()[:2]
        if ip_address(bound).is_unspecified:
            host = DEFAULT_HOST if ":" not in bound else "::1"
            settings.ALLOWED_HOSTS.append(socket.gethostname())
        settings.ALLOWED_HOSTS.append(_bracketed(host))
        self.url = settings.SHAFTBOOK_BASE_URL or address(host, port)

    def run(self, on_ready: Callable[[], None]) -> None:
        """Returns after Ctrl-C or SIGTERM, once running requests and jobs have finished."""
        for stop in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stop, signal.default_int_handler)
        web = create_server(get_wsgi_application(), sockets=[self._socket], threads=8, ident="Shaftbook")
        with _celery(), suppress(KeyboardInterrupt):
            on_ready()
            web.run()
        web.close()


@contextmanager
def _celery() -> Iterator[None]:
    ready = threading.Event()
    worker = app.WorkController(
        pool_cls="threads",
        concurrency=2,
        # With a limit, a polled broker pauses for two seconds each time that it is reached.
        prefetch_multiplier=0,
        without_heartbeat=True,
        without_mingle=True,
        without_gossip=True,
        ready_callback=lambda consumer: ready.set(),
    )
    # The plain scheduler keeps no file of its own: periodic work records its last run in the database.
    beat = EmbeddedService(app, thread=True, scheduler_cls=Scheduler)
    threading.Thread(target=worker.start, name="Worker", daemon=True).start()
    beat.start()  # type: ignore[union-attr]
    if ready.wait(timeout=10):
        jobs.sweep()  # An in-memory queue does not outlive its process.
    connection.close()
    try:
        yield
    finally:
        beat.stop()
        worker.stop()


def _bracketed(host: str) -> str:
    return f"[{host}]" if ":" in host else host
