from celery import shared_task

from maintenance.services import planning


@shared_task
def plan_daily() -> None:
    planning.plan_daily()
