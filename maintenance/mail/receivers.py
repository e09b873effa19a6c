from collections.abc import Collection
from typing import Any

from maintenance.services.outages import note_outages


def follow_outages(vehicle_ids: Collection[int], **kwargs: Any) -> None:
    note_outages(vehicle_ids)
