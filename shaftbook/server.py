"""One process that is web server, Celery workers and beat."""

import signal
import socket
from collections.abc import Callable
from contextlib import suppress
from ipaddress import ip_address

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from waitress.server import create_server

from shaftbook.embedded import workers_and_beat
from shaftbook.environment import bracketed

DEFAULT_HOST, DEFAULT_PORT = "127.0.0.1", 8000


def address(host: str, port: int) -> str:
    return f"http://{bracketed(host)}:{port}"


class Server:
    """Takes its port at once, so that a second start fails before it touches any data."""

    def __init__(self, host: str, port: int) -> None:
        self._socket = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
        bound, port = self._socket.getsockname()[:2]
        if ip_address(bound).is_unspecified:
            host = DEFAULT_HOST if ":" not in bound else "::1"
            settings.ALLOWED_HOSTS.append(socket.gethostname())
        settings.ALLOWED_HOSTS.append(bracketed(host))
        self.url = settings.SHAFTBOOK_BASE_URL or address(host, port)

    def run(self, on_ready: Callable[[], None]) -> None:
        """Returns after Ctrl-C or SIGTERM, once running requests and jobs have finished."""
        for stop in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stop, signal.default_int_handler)
        web = create_server(
            get_wsgi_application(),
            sockets=[self._socket],
            threads=8,
            ident="Shaftbook",
            # Behind a TLS proxy, Django must see the header that says so.
            clear_untrusted_proxy_headers=not settings.SECURE_PROXY_SSL_HEADER,
        )
        with workers_and_beat(), suppress(KeyboardInterrupt):
            on_ready()
            web.run()
        web.close()
