"""Work that is done in a job: verifying again, auditing the fleet, and printing."""

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from core.addresses import site_address
from core.models import Job, User
from core.permissions import BACKGROUND, Actor, Permission, require
from core.progress import Progress, tracked, unwatched
from core.services import jobs
from fleet.services.changes import lock_vehicles
from sizing import queries
from sizing.choices import OPEN
from sizing.models import Conversion, VehicleDriveline
from sizing.services import conversions, drivelines

AUDIT, PRINT_CONVERSION, PRINT_DRIVELINE = "audit-drivelines", "print-conversion", "print-driveline"


def queue_audit(user: User) -> Job:
    require(user, Permission.VERIFY_FLEET)
    return jobs.enqueue(user, AUDIT, _("Audit of the fleet's drivelines"))


def queue_report(user: User, subject: Conversion | VehicleDriveline, origin: str) -> Job:
    require(user, Permission.VIEW)
    kind = PRINT_CONVERSION if isinstance(subject, Conversion) else PRINT_DRIVELINE
    url = site_address(origin) + subject.get_absolute_url()
    return jobs.enqueue(user, kind, _("Report: %s") % subject, subject_id=subject.pk, url=url)


def verify_stale(progress: Progress = unwatched) -> None:
    _verify_drivelines(VehicleDriveline.objects.exclude(verification__staleness=""), progress)
    for conversion in Conversion.objects.filter(status__in=OPEN).exclude(latest__staleness=""):
        with conversions.locked(BACKGROUND, Permission.ENGINEER, conversion) as conversion:
            if conversion.status in OPEN:
                conversions.verify_again(conversion)


def audit_fleet(actor: Actor, progress: Progress = unwatched) -> None:
    require(actor, Permission.VERIFY_FLEET)
    _verify_drivelines(queries.by_margin(actor), progress)


def _verify_drivelines(chosen: QuerySet[VehicleDriveline], progress: Progress) -> None:
    """Each in a transaction of its own, so that the workshop is not kept waiting."""
    current = VehicleDriveline.objects.select_related("revision__verification", "verification")
    for pk in tracked(list(chosen.values_list("pk", flat=True)), progress):
        with transaction.atomic():
            lock_vehicles([pk])
            drivelines.verify_again(current.get(pk=pk))
