from celery import shared_task
from django.conf import settings
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils.translation import gettext as _

from core.jobs import services as jobs
from core.jobs.progress import Progress
from core.models import Checkpoint, Job
from maintenance.mail.queries import mail_to_send
from maintenance.mail.services import sending
from maintenance.mail.services.digests import queue_digests
from maintenance.mail.services.outages import queue_alerts


@shared_task(name="maintenance.tasks.mail.post_mail")
def post_mail() -> None:
    """Runs each minute. Queues the digests and alerts whose time has come, and starts a job to send them."""
    if settings.SHAFTBOOK_SENDS_MAIL:
        sending.settle_abandoned()
        queue_digests()
        queue_alerts()
        if mail_to_send().exists() and not sending.is_sending_queued():
            sending.queue_sending()
    Checkpoint.reach(sending.POST_MAIL)


@jobs.handles(sending.SEND_MAIL)
def send_mail(job: Job, progress: Progress) -> jobs.Output:
    if not settings.SHAFTBOOK_SENDS_MAIL:
        raise ValidationError(_("No mail is sent, since this site has no mail server."))
    queue_alerts()
    if unsent := sending.send_due(progress):
        # Not worth another try of the job: each mail has its own time for that.
        raise ValidationError(_("Not sent: %s. The mail log says why, and what will be tried again.") % unsent)
    return jobs.Output(link=reverse("letters"))
