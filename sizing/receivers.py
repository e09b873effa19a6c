from typing import Any

from django.db.models import Exists, OuterRef
from django.dispatch import receiver
from django.utils.translation import gettext_lazy as _

from core.jobs.services import jobs_swept
from fleet.queries.attention import ALERTS, Alert
from sizing.models import VehicleDriveline
from sizing.services import outdating

ALERTS["driveline-fails"] = Alert(
    _("Driveline fails"),
    lambda: Exists(VehicleDriveline.objects.filter(vehicle=OuterRef("pk"), failing_since__isnull=False)),
)


@receiver(jobs_swept)
def resume_verifying(**kwargs: Any) -> None:
    outdating.resume()
