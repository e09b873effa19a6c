import os
import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from celery import Celery, signals
from celery.loaders.app import AppLoader
from django.conf import settings

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "shaftbook.settings")


class Loader(AppLoader):
    def import_from_cwd(self, module: str, imp: Any = None, package: str | None = None) -> ModuleType:
        """Imports as usual, where Celery's own loader would put the current folder first on the path."""
        return import_module(module, package)


def make_app() -> Celery:
    # Celery's Django fix-up adds the current folder to the path, and a user's fleet.py there would be run.
    path, sys.path = sys.path, list(sys.path)
    try:
        made = Celery("shaftbook", loader=f"{__name__}:Loader", set_as_current=False)
    finally:
        sys.path = path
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
