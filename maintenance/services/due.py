from collections.abc import Collection

from django.db.models import Q, QuerySet

from core.batches import batches
from core.progress import Progress, tracked, unwatched
from fleet.models import Vehicle
from fleet.services.changes import changing
from maintenance.models import DueState
from maintenance.queries.derivation import derive_due_states

_IDENTITY = ("shaft", "kind")


def refresh_due(vehicle_ids: Collection[int]) -> None:
    """The one place that writes due state. Rows keep their ids, so links to them last."""
    states = derive_due_states(vehicle_ids)
    current = {(state.shaft_id, state.kind) for state in states}
    stored = DueState.objects.filter(vehicle__in=vehicle_ids)
    stored.filter(
        pk__in=[pk for pk, shaft, kind in stored.values_list("pk", *_IDENTITY) if (shaft, kind) not in current]
    ).delete()
    DueState.objects.bulk_create(
        states,
        update_conflicts=True,
        unique_fields=_IDENTITY,
        update_fields=[field.name for field in DueState._meta.fields if field.name not in ("id", *_IDENTITY)],
    )


def renew_borrowed_forecasts(vehicles: QuerySet[Vehicle]) -> None:
    """These rest on other vehicles' readings, whose changes do not reach them. The caller holds the locks."""
    new = Q(km_borrowed=True) | Q(hours_borrowed=True)
    new |= Q(km_left__isnull=False, km_per_day=None) | Q(hours_left__isnull=False, hours_per_day=None)
    for ids in batches(
        sorted(set(DueState.objects.filter(new, vehicle__in=vehicles).values_list("vehicle", flat=True)))
    ):
        refresh_due(ids)


def rebuild(progress: Progress = unwatched) -> None:
    """Derive everything again from history, in transactions short enough to let others write."""
    for ids in tracked(list(batches(Vehicle.objects.order_by("pk").values_list("pk", flat=True))), progress):
        with changing(ids):
            pass
