from django.dispatch import Signal

inspection_credited = Signal()
"""Sent with `actor`, `inspection` and the `services` that it counts as, by kind. maintenance/derive.py answers it."""
