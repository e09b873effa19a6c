from celery import shared_task

from core.jobs import services as jobs
from core.jobs.progress import Progress
from core.models import Job
from maintenance.reports.services import making, trend
from maintenance.reports.services.requests import MAKE_REPORT

_VEHICLES_AT_A_TIME = 500  # Limits the load where feeds change every vehicle all day.


@jobs.handles(MAKE_REPORT)
def make_report(job: Job, progress: Progress) -> jobs.Output:
    return jobs.Output(link=making.make_report(job, progress).get_absolute_url())


@shared_task(name="maintenance.tasks.reports.refresh_trend")
def refresh_trend() -> None:
    trend.refresh_trend(_VEHICLES_AT_A_TIME)
