from celery import shared_task

from core.models import Job
from core.progress import Progress
from core.services import jobs
from maintenance.services import archive, trend
from maintenance.services.reports import MAKE_REPORT

_VEHICLES_AT_A_TIME = 500  # Bounds the load where feeds change every vehicle all day.


@jobs.handles(MAKE_REPORT)
def make_report(job: Job, progress: Progress) -> jobs.Output:
    return jobs.Output(link=archive.make_report(job, progress).get_absolute_url())


@shared_task
def refresh_trend() -> None:
    trend.refresh_trend(_VEHICLES_AT_A_TIME)
