from celery import shared_task
from django.conf import settings
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils.translation import gettext as _

from core.models import Checkpoint, Job
from core.progress import Progress
from core.services import jobs
from maintenance.queries.mail import letters_due
from maintenance.services import letters
from maintenance.services.digests import post_digests
from maintenance.services.outages import post_alerts


@shared_task
def post_mail() -> None:
    """Each minute: writes the letters whose time has come, and has them sent."""
    if settings.SHAFTBOOK_SENDS_MAIL:
        letters.settle_abandoned()
        post_digests()
        post_alerts()
        if letters_due().exists() and not letters.is_sending_queued():
            letters.queue_sending()
    Checkpoint.reach(letters.POST_MAIL)


@jobs.handles(letters.SEND_MAIL)
def send_mail(job: Job, progress: Progress) -> jobs.Output:
    if not settings.SHAFTBOOK_SENDS_MAIL:
        raise ValidationError(_("No mail is sent, since this site has no mail server."))
    post_alerts()
    if unsent := letters.send_due(progress):
        # Not worth another try of the job: each letter has its own time for that.
        raise ValidationError(_("Not sent: %s. The mail log says why, and what will be tried again.") % unsent)
    return jobs.Output(link=reverse("letters"))
