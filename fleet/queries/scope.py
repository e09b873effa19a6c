from datetime import timedelta

from django.db.models import Case, Expression, Q, Value, When, prefetch_related_objects

from core.accounts.permissions import Actor
from core.models import User
from fleet.models import Depot
from fleet.models.depots import today_at


def depot_ids(actor: Actor) -> list[int]:
    """The depots that the actor is limited to. Empty is not limited.

    As with Django's permissions, a user object keeps what it has read, and so lasts for one request or one job.
    """
    if not isinstance(actor, User):
        return []
    prefetch_related_objects([actor], "depots")
    return [depot.pk for depot in actor.depots.all()]


def in_scope(actor: Actor, depot: str) -> Q:
    """A filter for any model that reaches a depot by the lookup `depot`."""
    ids = depot_ids(actor)
    return Q((f"{depot}__in", ids)) if ids else Q()


def local_today(depot: str, plus_days: int = 0) -> Expression:
    """Today's date at each row's own depot. Most of the time that is one date for all, which an index can serve."""
    shift = timedelta(days=plus_days)
    zones = Depot.objects.order_by().values_list("time_zone", flat=True).distinct()
    days, usual = {zone: today_at(Depot(time_zone=zone)) for zone in zones}, today_at(None)
    elsewhere = [
        When(Q((f"{depot}__time_zone", zone)), then=Value(day + shift)) for zone, day in days.items() if day != usual
    ]
    return Case(*elsewhere, default=Value(usual + shift)) if elsewhere else Value(usual + shift)
