from collections.abc import Collection
from typing import Any

from django.dispatch import receiver

from fleet.signals import history_changed
from maintenance.services.due import refresh_due
from maintenance.services.orders import drop_needless_tasks


@receiver(history_changed)
def follow_history(vehicle_ids: Collection[int], **kwargs: Any) -> None:
    refresh_due(vehicle_ids)
    drop_needless_tasks(vehicle_ids)
