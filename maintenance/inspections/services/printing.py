"""Queueing PDFs. Their QR codes lead to the site's address or, where none is set, to the request's `origin`."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _

from core.accounts.permissions import Permission, require
from core.jobs import services as jobs
from core.models import Job, User
from core.pages.addresses import site_address
from core.validation import refusal
from fleet.models import Shaft, Vehicle
from maintenance.models import Inspection

PRINT_INSPECTION, PRINT_LABELS = "print-inspection", "print-labels"


def print_inspection(user: User, inspection: Inspection, origin: str) -> Job:
    title = _("Inspection report %s") % inspection.number
    return queue_pdf(user, PRINT_INSPECTION, title, origin, inspection_id=inspection.pk)


def print_labels(user: User, origin: str, *, vehicles: Sequence[Vehicle] = (), shafts: Sequence[Shaft] = ()) -> Job:
    """Each vehicle's label is followed by those of its shafts."""
    if not (vehicles or shafts):
        raise refusal("vehicles", _("Choose at least one vehicle or shaft."))
    ids = {"vehicle_ids": [each.pk for each in vehicles], "shaft_ids": [each.pk for each in shafts]}
    return queue_pdf(user, PRINT_LABELS, _("Labels"), origin, **ids)


def queue_pdf(user: User, kind: str, title: str, origin: str, **arguments: Any) -> Job:
    require(user, Permission.VIEW)
    return jobs.enqueue(user, kind, title, base_url=site_address(origin), **arguments)
