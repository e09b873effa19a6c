from django.db import models
from django.utils.translation import gettext_lazy as _


class ConversionStatus(models.TextChoices):
    DRAFT = "draft", _("Draft")
    VERIFIED = "verified", _("Verified")
    APPROVED = "approved", _("Approved")
    CARRIED_OUT = "carried-out", _("Carried out")
    WITHDRAWN = "withdrawn", _("Withdrawn")


EDITABLE = (ConversionStatus.DRAFT, ConversionStatus.VERIFIED)
OPEN = (*EDITABLE, ConversionStatus.APPROVED)


class OutOfDateReason(models.TextChoices):
    """Why a verification is out of date."""

    REVISED = "revised", _("The vehicle's driveline was revised")
    REFITTED = "refitted", _("A different product was fitted")
    CATALOGUE = "catalogue", _("The catalogue or the rules were corrected")
