from django.dispatch import Signal

history_changed = Signal()
"""Sent with `vehicle_ids` inside the transaction of any change to those vehicles, their meters or their shafts.

`maintenance.derive.derive` answers it. The ids include the vehicles that carry a shaft which was once on a changed one.
`derive` puts the judged meters into the dict `logs`, for any receiver that another program connects after it.
"""

unfitted_shaft_changed = Signal()
"""Sent with `shaft` in place of `history_changed`, after a change to a shaft that has been on no vehicle."""

fitting_proposed = Signal()
"""Sent with `shaft` and `day` before a shaft is fitted to stay. A receiver refuses it by raising ValidationError."""

removal_proposed = Signal()
"""Sent with `installation`, as it is stored, and `day` before it is ended on that day. A receiver may refuse it."""

departure_proposed = Signal()
"""Sent with `vehicle` and `day` before it is sold or retired from that day. A receiver may refuse it."""

shaft_scrapped = Signal()
"""Sent with `shaft`, which may never have been on a vehicle, inside the transaction that scraps it or undoes that."""

withdrawal_proposed = Signal()
"""Sent with `installation` before it is struck from the record as never having been. A receiver may refuse it too."""

duty_class_changed = Signal()
"""Sent with `vehicle` and its `former` class, inside the transaction that changes it."""
