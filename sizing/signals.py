from django.dispatch import Signal

conversion_approved = Signal()
"""Sent with `conversion`, of a vehicle in the fleet, inside the transaction that approves it."""

conversion_withdrawn = Signal()
"""Sent with `conversion` inside the transaction that withdraws an approved one."""
