"""Work that is done in a job: verifying again, auditing the fleet, and printing."""

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from catalog.datasheets import Sheets
from core.addresses import site_address
from core.batches import batches
from core.models import Job, User
from core.permissions import BACKGROUND, Actor, Permission, require
from core.progress import Progress, tracked, unwatched
from core.services import jobs
from fleet.services.changes import changing, lock_vehicles
from sizing import queries
from sizing.choices import OPEN
from sizing.models import Conversion, VehicleDriveline
from sizing.queries.confirming import confirmed
from sizing.services import conversions, drivelines

AUDIT, PRINT_CONVERSION, PRINT_DRIVELINE = "audit-drivelines", "print-conversion", "print-driveline"
_AT_A_TIME = 50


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
    """A few in each transaction, so that the workshop is not kept waiting."""
    current = VehicleDriveline.objects.select_related("vehicle__depot", "revision__verification", "verification")
    sheets = Sheets()
    for ids in tracked(list(batches(chosen.values_list("pk", flat=True), _AT_A_TIME)), progress):
        with transaction.atomic():
            lock_vehicles(ids)
            same = confirmed(ids, sheets)
            VehicleDriveline.objects.filter(pk__in=same).update(checked_at=timezone.now())
            with changing(others := set(ids) - same):
                for driveline in current.filter(pk__in=others):
                    drivelines.verify_again(driveline)
