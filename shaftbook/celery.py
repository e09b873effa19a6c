import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "shaftbook.settings")

app = Celery("shaftbook")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
app.set_default()  # "Current" holds for one thread only, and the web server has several.
