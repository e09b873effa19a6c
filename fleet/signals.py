from django.dispatch import Signal

history_changed = Signal()
"""Sent with `vehicle_ids` inside the transaction of any change to those vehicles, their meters or their shafts.

The ids include the vehicles that now carry a shaft which was once on a changed one.
"""
