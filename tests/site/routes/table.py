"""What the table of routes is written with."""

from collections.abc import Callable
from dataclasses import dataclass

from django.urls import reverse

ADMINS = {"admin"}
MANAGERS = ADMINS | {"manager"}
PLANNERS = MANAGERS | {"planner"}
WORKSHOP = PLANNERS | {"technician"}
EDITORS = PLANNERS | {"engineer"}
CURATORS = MANAGERS | {"engineer"}
FITTERS = WORKSHOP | {"engineer"}
READERS = FITTERS | {"viewer"}
SENDERS = FITTERS | {"feed"}
EVERYONE = READERS | {"feed"}


@dataclass(frozen=True)
class Route:
    method: str
    name: str
    roles: set
    subject: str | Callable = ""
    """The record of the `world` that its address names, or for what belongs to no depot, a function giving its args."""

    def __str__(self):
        return f"{self.method} {self.name}"

    @property
    def is_api(self):
        return self.name.startswith("api:")

    @property
    def is_of_north(self):
        return bool(self.subject) and not callable(self.subject)

    def url(self, world):
        if callable(self.subject):
            return reverse(self.name, args=self.subject())
        return reverse(self.name, args=[getattr(world, self.subject).pk] if self.subject else [])


def routes(methods, roles, subject, names):
    return [Route(method, name, roles, subject) for name in names.split() for method in methods.split()]


def readable(prefix, subject, roles=READERS):
    return routes("GET", roles, "", f"api:{prefix}-list") + routes("GET", roles, subject, f"api:{prefix}-detail")


FORM = "GET POST"
