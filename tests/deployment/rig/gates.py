"""Holds a process at a known point of its work for as long as a file exists, so that a test can kill it there."""

import os
import time
from contextlib import contextmanager

from django.apps import AppConfig
from django.conf import settings
from django.db.models.signals import post_init, post_save


class Gates(AppConfig):
    name = "tests.deployment.rig"

    def ready(self):
        post_save.connect(_audited, "core.AuditEntry")
        post_init.connect(_report_begun, "maintenance.Report")


def _audited(instance, **details):
    """Inside the transaction, with the record written."""
    _wait_at(instance.action)


def _report_begun(instance, **details):
    """Outside any transaction."""
    if instance.pk is None and instance.job_id:
        _wait_at("report")


def _wait_at(name):
    gate = settings.SHAFTBOOK_DATA_DIR / f"{name}.gate"
    if gate.exists():
        gate.with_suffix(f".{os.getpid()}.held").touch()
    while gate.exists():
        time.sleep(0.02)


@contextmanager
def closed(data_folder, name):
    """Gives a function that counts the processes which have come to the gate."""
    gate = data_folder / f"{name}.gate"
    gate.touch()
    try:
        yield lambda: len(list(data_folder.glob(f"{name}.*.held")))
    finally:
        for file in data_folder.glob(f"{name}.*"):
            file.unlink()
