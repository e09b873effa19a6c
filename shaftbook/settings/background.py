"""Celery."""

from shaftbook.settings.product import env

CELERY_BROKER_URL = env.str("REDIS_URL", "") or "memory://localhost"
CELERY_BROKER_TRANSPORT_OPTIONS = {"polling_interval": 0.05} if CELERY_BROKER_URL.startswith("memory:") else {}
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_BEAT_SCHEDULE = {
    "plan-daily": {"task": "maintenance.tasks.planning.plan_daily", "schedule": 300},
    "refresh-trend": {"task": "maintenance.tasks.reports.refresh_trend", "schedule": 300},
    "clear-out-uploads": {"task": "shaftbook.tasks.clear_out_uploads", "schedule": 3600},
    "sweep-jobs": {"task": "core.tasks.sweep_jobs", "schedule": 60},
    "post-mail": {"task": "maintenance.tasks.mail.post_mail", "schedule": 60},
}
