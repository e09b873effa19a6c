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


class ServiceKind(models.TextChoices):
    REGREASE = "regrease", _("Regrease")
    MINOR = "minor", _("Minor inspection")
    MAJOR = "major", _("Major inspection")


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
