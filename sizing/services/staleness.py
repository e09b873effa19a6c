"""Marking verifications as out of date. That happens with the change itself; a job then runs them again."""

from collections.abc import Collection

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from core.permissions import BACKGROUND
from core.services import jobs
from sizing.choices import EDITABLE, OPEN, Staleness
from sizing.models import Conversion, VehicleDriveline, Verification
from sizing.queries.fitted import fitted_to

VERIFY_AGAIN = "verify-again"


def follow_fittings(vehicle_ids: Collection[int]) -> None:
    if not (known := dict(VehicleDriveline.objects.filter(pk__in=vehicle_ids).values_list("pk", "fitted"))):
        return
    fitted = fitted_to(known)
    if refitted := [pk for pk, was in known.items() if fitted[pk] != was]:
        drafts = Q(conversions__vehicle__in=refitted, conversions__status__in=EDITABLE)
        _mark(Verification.objects.filter(Q(drivelines__in=refitted) | drafts), Staleness.REFITTED)


def follow_revision(vehicle_id: int) -> None:
    drafts = Conversion.objects.filter(vehicle=vehicle_id, status__in=EDITABLE)
    _mark(Verification.objects.filter(conversions__in=drafts), Staleness.REVISED)


def follow_catalogue(product_ids: Collection[int] | None = None) -> None:
    """Without `product_ids`, after an upgrade, any figure or rule may have changed."""
    in_force = Q(drivelines__isnull=False) | Q(conversions__status__in=OPEN)
    concerned = Q() if product_ids is None else Q(products__in=product_ids)
    _mark(Verification.objects.filter(in_force, concerned), Staleness.CATALOGUE)


def _mark(verifications: QuerySet[Verification], why: Staleness) -> None:
    if Verification.objects.filter(pk__in=verifications.values("pk"), staleness="").update(staleness=why):
        jobs.enqueue(BACKGROUND, VERIFY_AGAIN, _("Verifying again what is out of date"))
