from django.dispatch import Signal

products_changed = Signal()
"""Sent with `product_ids` inside the transaction of any change to those products' figures, limits or intervals."""
