import os
from pathlib import Path
from typing import Any

from celery import Celery, signals
from django.conf import settings

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "shaftbook.settings")


def make_app() -> Celery:
    made = Celery("shaftbook", set_as_current=False)
    made.config_from_object("django.conf:settings", namespace="CELERY")
    made.autodiscover_tasks()
    return made


app = make_app()
app.set_default()  # "Current" holds for one thread only, and the web server has several.


@signals.setup_logging.connect
def keep_djangos_logging(**details: Any) -> None:
    """Celery sets up logging of its own unless this signal has a receiver."""


@signals.heartbeat_sent.connect
@signals.after_task_publish.connect
def show_life(**details: Any) -> None:
    if settings.SHAFTBOOK_ALIVE_FILE:
        Path(settings.SHAFTBOOK_ALIVE_FILE).touch()
