from collections.abc import Collection
from dataclasses import dataclass
from functools import cache
from typing import Any, Self

from django.db import models
from django.utils.translation import gettext_lazy as _

from catalog.rules import designs


class DutyClass(models.TextChoices):
    LONG_DISTANCE = "long-distance", _("Long distance")
    MIXED = "mixed", _("Mixed")
    COACH = "coach", _("Coach")
    CITY_BUS = "city-bus", _("City bus")
    SITE = "site", _("Site")
    INDUSTRIAL = "industrial", _("Industrial")


@dataclass(frozen=True)
class TaskDefinition:
    """What the schedule, the planner, the checklists and the imports need to know of a kind of task."""

    standard_hours: float
    """For one shaft, with all that the task includes. Each workshop can set its own."""
    includes: tuple[str, ...] = ()
    """The kinds that are done with it: their items are on its checklist, and it restarts their clocks."""
    on_first_visit: bool = False
    """Whether the planner books it for a shaft that has no record of it."""
    needs_nipples: bool = False
    """Whether a maintenance-free shaft goes without it."""
    aliases: str = ""
    """What imported files may call it besides its value, with commas between the names."""


class ServiceKind(models.TextChoices):
    """The kinds of task, in the order in which they are shown.

    A kind's intervals are in fixtures/intervals.toml, and the items of its checklist in fixtures/checklists.toml.
    """

    REGREASE = (
        "regrease",
        TaskDefinition(
            standard_hours=0.25,
            on_first_visit=True,
            needs_nipples=True,
            aliases="grease, greased, greasing, regreased, regreasing, lube, lubrication, abschmieren, nachschmieren, "
            "schmieren, schmierung, schmierdienst",
        ),
        _("Regrease"),
    )
    MINOR = (
        "minor",
        TaskDefinition(
            standard_hours=0.5,
            on_first_visit=True,
            aliases="minor inspection, minor service, small inspection, kleine inspektion",
        ),
        _("Minor inspection"),
    )
    MAJOR = (
        "major",
        TaskDefinition(
            standard_hours=2.5,
            includes=("regrease", "minor"),
            aliases="major inspection, major service, large inspection, große inspektion",
        ),
        _("Major inspection"),
    )

    definition: TaskDefinition

    def __new__(cls, value: str, definition: Any = None) -> Self:
        # Every row gives a definition. The default is for mypy, which takes `ServiceKind(value)` for a call to this.
        kind = str.__new__(cls, value)
        kind._value_, kind.definition = value, definition
        return kind

    @classmethod
    def as_members(cls) -> dict[str, tuple[str, Any]]:
        """For the body of another set of choices that has every kind of task among its own."""
        return {kind.name: (kind.value, kind.label) for kind in cls}

    @classmethod
    def in_words(cls, kinds: Collection[str]) -> str:
        return ", ".join(str(kind.label) for kind in cls if kind in kinds)


FIRST_VISIT = tuple(kind for kind in ServiceKind if kind.definition.on_first_visit)


@cache
def included_in(kind: str) -> frozenset[str]:
    """The other kinds of task that are done with this one, directly or through another.

    >>> "minor" in included_in("major"), "regrease" in included_in("minor")
    (True, False)
    """
    direct = ServiceKind(kind).definition.includes if kind in ServiceKind.values else ()
    return frozenset(direct).union(*map(included_in, direct))


def without_included(kinds: Collection[str]) -> list[str]:
    """Leaves out each kind that another of them includes.

    >>> without_included(["regrease", "major"])
    ['major']
    """
    return [kind for kind in kinds if not any(kind in included_in(other) for other in kinds)]


@cache
def kinds_for(*, is_greasable: bool) -> tuple[str, ...]:
    """The kinds of task that a shaft has."""
    return tuple(kind.value for kind in ServiceKind if is_greasable or not kind.definition.needs_nipples)


class Design(models.TextChoices):
    SLIDING = designs.SLIDING, _("Sliding")
    SHORT_COUPLED = designs.SHORT_COUPLED, _("Short-coupled")
    FIXED = designs.FIXED, _("Fixed length")
    MIDSHIP = designs.MIDSHIP, _("Midship, with centre bearing")
    MIDSHIP_SLIDING = designs.MIDSHIP_SLIDING, _("Sliding at the centre bearing")
    DOUBLE_JOINTED = designs.DOUBLE_JOINTED, _("Centred double joints")
    HALF_DOUBLE_JOINTED = designs.HALF_DOUBLE_JOINTED, _("One centred double joint")
    FLANGED_JOINT = designs.FLANGED_JOINT, _("Flanged joint")
    STEERING = designs.STEERING, _("Steering-axle double joint")
    PRECISION = designs.PRECISION, _("Precision joint")

    @property
    def has_spline(self) -> bool:
        return self in designs.WITH_SPLINE

    @property
    def has_centre_bearing(self) -> bool:
        return self in designs.WITH_CENTRE_BEARING
