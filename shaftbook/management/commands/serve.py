from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.urls import reverse

from core.accounts.services import users
from shaftbook import server
from shaftbook.demo import lifecycle
from shaftbook.management import base


class Command(base.Command):
    help = "Serve the pages and the API, with the Celery worker and beat in the same process."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--demo", action="store_true", help="show a generated fleet, kept apart from yours")
        parser.add_argument("--host", default=server.DEFAULT_HOST, help="default: %(default)s")
        parser.add_argument(
            "--port", type=base.whole_number(0, 65535), default=server.DEFAULT_PORT, help="default: %(default)s"
        )

    def handle(self, *, demo: bool, host: str, port: int, **given: Any) -> None:
        try:
            site = server.Server(host, port)
        except OSError as error:
            message = f"Cannot listen on {host}, port {port}: {error.strerror}. Choose another --port or --host."
            raise base.BadInputError(message) from error
        if demo:
            self._prepare_demo()
        elif users.needs_administrator():
            link = site.url + reverse("set-up", args=[users.setup_key()])
            self.stdout.write(f"Create the first administrator here. The link works once:\n\n  {link}\n")
        self.stdout.write(f"\nData is kept in {settings.SHAFTBOOK_DATA_DIR}")
        if not settings.SHAFTBOOK_SENDS_MAIL:
            self.stdout.write("No mail is sent, since SHAFTBOOK_MAIL_URL is not set.")
        site.run(on_ready=lambda: self._announce(site.url))
        self.stdout.write("Stopped.")

    def _prepare_demo(self) -> None:
        with base.progress_bar("Generating the demo fleet") as progress:
            lifecycle.make_current(progress)
        self.stdout.write("Demo users, and their passwords until the next start:\n\n")
        for name, password in lifecycle.new_passwords().items():
            self.stdout.write(f"  {name:<12}{password}")

    def _announce(self, url: str) -> None:
        self.stdout.write(f"Shaftbook is running at {url}  (Ctrl-C stops it)")
        self.stdout.flush()
