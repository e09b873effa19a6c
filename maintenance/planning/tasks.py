from celery import shared_task

from maintenance.planning.services import planning


@shared_task(name="maintenance.tasks.planning.plan_daily")
def plan_daily() -> None:
    planning.plan_daily()
