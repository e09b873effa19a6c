from celery import shared_task

from core.importing import uploads
from core.importing.drafts import work_on
from core.jobs import services as jobs
from core.jobs.progress import Progress
from core.models import Job, Upload
from maintenance.undoing import undo_import
from shaftbook.backup import nightly
from shaftbook.transfer import IMPORTERS


@jobs.handles(uploads.CHECK)
@jobs.handles(uploads.IMPORT)
@jobs.handles(uploads.UNDO)
def work_on_upload(job: Job, progress: Progress) -> jobs.Output:
    upload, actor = Upload.objects.get(pk=job.arguments["upload_id"]), jobs.actor_of(job)
    if upload.job_id == job.pk:
        if job.kind == uploads.UNDO:
            undo_import(actor, upload, progress)
        else:
            work_on(actor, upload, IMPORTERS[upload.kind], progress, dry_run=job.kind == uploads.CHECK)
    return jobs.Output(link=upload.get_absolute_url())


@shared_task
def clear_out_uploads() -> None:
    uploads.clear_out()


@shared_task
def back_up_nightly() -> None:
    nightly.back_up_if_due()
