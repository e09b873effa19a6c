from collections.abc import Collection

from maintenance.inspections.queries.hold_periods import hold_periods
from maintenance.inspections.rules.holds import HoldPeriod
from maintenance.models import Hold

_HOLD_COLUMNS = ("vehicle_id", "shaft_id", "cause", "since", "position", "piece")


def refresh_holds(vehicle_ids: Collection[int]) -> None:
    """Store why these vehicles are out of service: one row for each cause, from the first day on which it applied."""
    wanted: dict[tuple[object, ...], HoldPeriod] = {}
    for period in sorted(hold_periods(vehicle_ids), key=lambda each: (each.vehicle_id, each.since, each.cause)):
        if not period.until:
            wanted.setdefault((period.vehicle_id, period.shaft_id, period.cause, period.position, period.piece), period)
    lifted = []
    for hold in Hold.objects.filter(vehicle__in=vehicle_ids).order_by():
        key = (hold.vehicle_id, hold.shaft_id, hold.cause, hold.position, hold.piece)
        if key in wanted and wanted[key].since == hold.since:
            del wanted[key]
        else:
            lifted.append(hold.pk)
    if lifted:
        Hold.objects.filter(pk__in=lifted).delete()
    Hold.objects.bulk_create(Hold(**{name: getattr(each, name) for name in _HOLD_COLUMNS}) for each in wanted.values())
