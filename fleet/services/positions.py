from collections import defaultdict
from collections.abc import Collection

from core.database.bulk import update_rows
from fleet.models import Installation, Vehicle
from fleet.rules.layouts import needs_a_shaft


def refresh_empty_positions(vehicle_ids: Collection[int]) -> None:
    """Mark the vehicles that lack a shaft. Nothing is scheduled at an empty place, so it must not go unseen."""
    rows = Installation.objects.filter(vehicle__in=vehicle_ids).values_list(
        "vehicle", "position", "piece", "removed_on", "place_given_up"
    )
    last_in_place = {
        (pk, position, piece): (removed_on, given_up) for pk, position, piece, removed_on, given_up in rows
    }
    empty = defaultdict(list)
    for (pk, position, piece), (removed_on, given_up) in last_in_place.items():
        if removed_on:
            empty[pk].append((position, piece, given_up))
    changes = {}
    for pk, layout, stored in Vehicle.objects.filter(pk__in=vehicle_ids).values_list("pk", "layout", "lacks_a_shaft"):
        lacks = any(needs_a_shaft(layout, *place) for place in empty[pk])
        if lacks != stored:
            changes[pk] = {"lacks_a_shaft": lacks}
    update_rows(Vehicle, changes)
