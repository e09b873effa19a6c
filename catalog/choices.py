from django.db import models
from django.utils.translation import gettext_lazy as _


class DutyClass(models.TextChoices):
    LONG_DISTANCE = "long-distance", _("Long distance")
    MIXED = "mixed", _("Mixed")
    COACH = "coach", _("Coach")
    CITY_BUS = "city-bus", _("City bus")
    SITE = "site", _("Site")
    INDUSTRIAL = "industrial", _("Industrial")


class ServiceKind(models.TextChoices):
    REGREASE = "regrease", _("Regrease")
    MINOR = "minor", _("Minor inspection")
    MAJOR = "major", _("Major inspection")


class Design(models.TextChoices):
    SLIDING = "sliding", _("Sliding")
    SHORT_COUPLED = "short-coupled", _("Short-coupled")
    FIXED = "fixed", _("Fixed length")
    MIDSHIP = "midship", _("Midship, with centre bearing")
