"""The broker only wakes a worker. While it is down, jobs stay queued in the database until the sweep sends them."""

import logging

from celery import current_app
from kombu.exceptions import OperationalError

from core.models import Job

logger = logging.getLogger(__name__)


def send(job: Job) -> bool:
    try:
        current_app.signature("core.tasks.run_job", args=(str(job.pk),)).apply_async(queue=job.queue)
    except OperationalError as error:
        logger.warning("Job %s (%s) waits for the broker: %s", job.pk, job.kind, error)
        return False
    return True


def is_reachable() -> bool:
    try:
        with current_app.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
    except OperationalError:
        return False
    return True
