"""For gunicorn. Like each command, it first brings the installation up to this release, or refuses to start."""

from django.core.wsgi import get_wsgi_application
from django.db import connections

application = get_wsgi_application()

from shaftbook import installation  # noqa: E402 - its models need Django set up

installation.prepare()
connections.close_all()  # Forked workers must not share one.
