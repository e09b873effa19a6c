"""Importing the package names its settings module and creates the Celery app."""

from shaftbook.celery import app as celery_app

__all__ = ["celery_app"]
