"""Keeps each vehicle's standing at the ends of past months, as playing history back is too slow for a page."""

from collections.abc import Collection

from django.db.models import F, FilteredRelation, Q
from django.utils import timezone

from core.batches import batches
from core.models import Checkpoint
from fleet.models import Vehicle
from maintenance.models.reports import PastStanding
from maintenance.queries.replay import standing_on, stays_on
from maintenance.queries.standing import trend_days


def mark_stale(vehicle_ids: Collection[int]) -> None:
    latest = PastStanding.objects.filter(vehicle__in=vehicle_ids, day=trend_days()[-1])
    latest.filter(stale_since=None).update(stale_since=timezone.now())


def refresh_trend(most: int | None = None) -> int:
    """Work out the vehicles that are new or have changed, those that waited longest first. Returns how many."""
    days = trend_days()
    waiting = (
        Vehicle.objects.annotate(latest=FilteredRelation("past_standings", condition=Q(past_standings__day=days[-1])))
        .filter(Q(latest__isnull=True) | Q(latest__stale_since__isnull=False))
        .order_by(F("latest__stale_since").asc(nulls_first=True), "pk")
    )
    ids = list(waiting.values_list("pk", flat=True)[:most])
    for batch in batches(ids):
        # Marked fresh before they are read, so that a change meanwhile marks them again.
        own = PastStanding.objects.filter(vehicle__in=batch)
        own.exclude(stale_since=None).update(stale_since=None)
        try:
            stays = stays_on(batch)
            rows = [
                PastStanding(vehicle=vehicle, day=day, standing=standing_on(vehicle, stays[vehicle.pk], day) or "")
                for vehicle in Vehicle.objects.filter(pk__in=batch)
                for day in days
            ]
        except Exception:
            mark_stale(batch)
            raise
        PastStanding.objects.bulk_create(
            rows, update_conflicts=True, unique_fields=["vehicle", "day"], update_fields=["standing"]
        )
        own.filter(day__lt=days[0]).delete()
    Checkpoint.reach("refresh-trend")
    return len(ids)
