from django.core import mail

from maintenance.inspections.services.events import report_event
from tests.factories import SYSTEM, TODAY, make_user


def reader(role, *depots, username="", **values):
    return make_user(role, *depots, username=username, email=f"{username or role}@example.org", **values)


def report_noise(vehicle, on=TODAY):
    """Takes it out of service."""
    return report_event(SYSTEM, vehicle, kind="noise", date=on)


def addressed():
    return sorted(message.to[0].removesuffix("@example.org") for message in mail.outbox)
