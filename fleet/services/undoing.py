from django.utils.translation import gettext as _

from core import audit
from core.batches import batches
from core.bulk import delete_rows
from core.models import Upload, UploadStatus
from core.permissions import Actor, Permission, require
from core.progress import Progress, stage, tracked, unwatched
from core.services.uploads import locked
from fleet import queries
from fleet.models import Reading
from fleet.queries.untouched import untouched
from fleet.services.changes import changing


def undo_readings(actor: Actor, upload: Upload, progress: Progress = unwatched) -> None:
    """Take out the readings that an import added, but for those that a person or another record has built on.

    They are deleted, not voided, so that the file can be imported again with the right unit or date order.
    """
    require(actor, Permission.IMPORT)
    readings = queries.readings(actor).filter(upload=upload).order_by()
    vehicle_ids = sorted(readings.values_list("vehicle", flat=True).distinct())
    with changing(vehicle_ids, deriving=stage(progress, 50, 100)):
        if not (upload := locked(Upload.objects.all()).get(pk=upload.pk)).can_be_undone:
            return
        removed = list(untouched(readings).values_list("pk", flat=True))
        for batch in tracked(list(batches(removed, 10_000)), stage(progress, 0, 50)):
            delete_rows(Reading, batch)
        counts = {"removed": len(removed), "kept": upload.readings.count()}
        summary = _("Readings taken out: %(removed)s.") % counts
        if counts["kept"]:
            summary += " " + _("Kept, as someone has since reviewed or used them: %(kept)s.") % counts
        upload.status, upload.report = UploadStatus.UNDONE, upload.report | {"summary": summary}
        upload.save()
        audit.record(actor, "undone", upload, **counts)
