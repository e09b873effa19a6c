from django.dispatch import Signal

service_voided = Signal()
"""Sent with `actor`, `service` and its `replacement`, if it was corrected. maintenance/derive.py answers it."""
