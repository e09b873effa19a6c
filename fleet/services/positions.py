from collections.abc import Collection

from core.bulk import update_rows
from fleet.models import Installation, Vehicle
from fleet.rules.layouts import positions_of


def refresh_empty_positions(vehicle_ids: Collection[int]) -> None:
    """Nothing is scheduled at an empty position, so it must not go unseen."""
    fitted = Installation.objects.filter(vehicle__in=vehicle_ids, removed_on=None).order_by()
    taken = set(fitted.values_list("vehicle", "position"))
    changes = {}
    for pk, layout, stored in Vehicle.objects.filter(pk__in=vehicle_ids).values_list("pk", "layout", "lacks_a_shaft"):
        if (lacks := any((pk, position) not in taken for position in positions_of(layout))) != stored:
            changes[pk] = {"lacks_a_shaft": lacks}
    update_rows(Vehicle, changes)
