"""Keeps each vehicle's status at the ends of past months, as playing history back is too slow for a page."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import date

from django.db import transaction
from django.db.models import OuterRef, Subquery, Value
from django.db.models.functions import Coalesce
from django.utils import timezone

from core.database.bulk import batches
from core.models import Checkpoint
from fleet.models import Vehicle
from fleet.services.changes import lock_vehicles
from maintenance.models.reports import PastStanding
from maintenance.reports.queries.replay import vehicle_replays
from maintenance.reports.queries.vehicle_status import awaiting_trend, trend_days


def mark_stale(vehicle_ids: Collection[int]) -> None:
    latest = PastStanding.objects.filter(vehicle__in=vehicle_ids, day=trend_days()[-1])
    latest.update(stale_since=Coalesce("stale_since", Value(timezone.now())), is_claimed=False)


def refresh_trend(most: int | None = None) -> int:
    """Work out the vehicles that are new or have changed, those that waited longest first. Returns how many."""
    days = trend_days()
    since = Subquery(PastStanding.objects.filter(vehicle=OuterRef("pk"), day=days[-1]).order_by().values("stale_since"))
    waiting = awaiting_trend(Vehicle.objects.all()).order_by(since.asc(nulls_first=True), "pk")
    ids = list(waiting.values_list("pk", flat=True)[:most])
    for batch in batches(ids):
        _refresh(batch, days)
    Checkpoint.reach("refresh-trend")
    return len(ids)


def _refresh(vehicle_ids: list[int], days: list[date]) -> None:
    """Works out the statuses without holding a lock. A change meanwhile removes the claim, so they stay stale."""
    claims = [
        PastStanding(vehicle_id=pk, day=days[-1], stale_since=timezone.now(), is_claimed=True) for pk in vehicle_ids
    ]
    with _locked(vehicle_ids):
        _store(claims, "is_claimed")
    rows = [
        PastStanding(vehicle=replay.vehicle, day=day, standing=replay.status_on(day) or "")
        for replay in vehicle_replays(list(Vehicle.objects.filter(pk__in=vehicle_ids).select_related("depot")))
        for day in days
    ]
    own = PastStanding.objects.filter(vehicle__in=vehicle_ids)
    with _locked(vehicle_ids):
        _store(rows, "standing")
        own.filter(day__lt=days[0]).delete()
        own.filter(is_claimed=True).update(stale_since=None, is_claimed=False)


@contextmanager
def _locked(vehicle_ids: list[int]) -> Iterator[None]:
    """Locks the vehicles as every change does, or this could deadlock with one that marks the same rows."""
    with transaction.atomic():
        lock_vehicles(vehicle_ids)
        yield


def _store(rows: list[PastStanding], field: str) -> None:
    PastStanding.objects.bulk_create(
        rows, update_conflicts=True, unique_fields=["vehicle", "day"], update_fields=[field]
    )
