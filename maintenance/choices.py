from django.db import models
from django.utils.translation import gettext_lazy as _


class DueStatus(models.TextChoices):
    OVERDUE = "overdue", _("Overdue")
    DUE = "due", _("Due")
    UNKNOWN = "unknown", _("Unknown")
    OK = "ok", _("OK")


class Governor(models.TextChoices):
    """The limit that comes first. On a tie, the earlier in this list."""

    EVENT = "event", _("Event")
    MONTHS = "months", _("Calendar")
    KM = "km", _("Distance")
    HOURS = "hours", _("Hours")


class ClockStart(models.TextChoices):
    FITTING = "fitting", _("First fitting")
    REGREASE = "regrease", _("Regrease")
    MINOR = "minor", _("Minor inspection")
    MAJOR = "major", _("Major inspection")
    STARTING_POINT = "starting-point", _("Starting point set by a planner")


class EventKind(models.TextChoices):
    LONG_STORAGE = ("long-storage", _("Fitted after more than 6 months in store (Spicer Compact 2000, Lubrication)"))


class OrderStatus(models.TextChoices):
    PLANNED = "planned", _("Planned")
    IN_PROGRESS = "in-progress", _("In progress")
    DONE = "done", _("Done")
    CANCELLED = "cancelled", _("Cancelled")


class TaskState(models.TextChoices):
    OPEN = "open", _("Open")
    DONE = "done", _("Done")
    NOT_DONE = "not-done", _("Not done")
    DROPPED = "dropped", _("No longer needed")
