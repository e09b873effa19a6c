from celery import shared_task
from django.contrib.sessions.backends.db import SessionStore

from core.database import idempotency
from core.jobs import services as jobs


@shared_task
def run_job(job_id: str) -> None:
    jobs.run(job_id)


@shared_task
def sweep_jobs() -> None:
    jobs.sweep()


@shared_task
def forget_old_requests() -> None:
    idempotency.forget_old_keys()
    SessionStore.clear_expired()
