from django.dispatch import Signal

jobs_swept = Signal()
"""Sent after each sweep of the jobs, so that work whose job has failed or is gone can be queued again."""
