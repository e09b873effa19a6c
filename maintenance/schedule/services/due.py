from collections.abc import Collection
from operator import itemgetter

from django.db.models import Q, QuerySet

from core.database.bulk import batches, upsert_rows
from fleet.models import Vehicle
from fleet.rules.readings import Logs
from maintenance.models import DueState
from maintenance.schedule.queries.derivation import derive_due_rows

_IDENTITY = ("shaft_id", "kind")


def refresh_due(vehicle_ids: Collection[int], logs: Logs) -> None:
    """The one place that writes due state. Rows keep their ids, so links to them last."""
    rows = list(derive_due_rows(vehicle_ids, logs))
    current = set(map(itemgetter(*_IDENTITY), rows))
    stored = DueState.objects.filter(vehicle__in=vehicle_ids)
    if gone := [pk for pk, shaft, kind in stored.values_list("pk", *_IDENTITY) if (shaft, kind) not in current]:
        stored.filter(pk__in=gone).delete()
    upsert_rows(DueState, rows, unique=_IDENTITY)


def renew_borrowed_forecasts(vehicles: QuerySet[Vehicle]) -> None:
    """Work out again the forecasts that rest on other vehicles' readings, whose changes do not reach them.

    The caller holds the locks.
    """
    borrowed = Q(km_borrowed=True) | Q(hours_borrowed=True)
    lacking = Q(km_left__isnull=False, km_per_day=None) | Q(hours_left__isnull=False, hours_per_day=None)
    states = DueState.objects.filter(borrowed | lacking, vehicle__in=vehicles)
    for ids in batches(sorted(set(states.values_list("vehicle", flat=True)))):
        refresh_due(ids, logs={})
