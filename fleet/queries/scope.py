from collections import defaultdict
from datetime import timedelta

from django.db.models import Case, DateField, Q, Value, When

from core.models import User
from core.permissions import Actor
from fleet.models import Depot
from fleet.models.depots import today_at


def depot_ids(actor: Actor) -> list[int]:
    """The depots that the actor is limited to. Empty is not limited."""
    return list(actor.depots.values_list("pk", flat=True)) if isinstance(actor, User) else []


def in_scope(actor: Actor, depot: str) -> Q:
    """A filter for any model that reaches a depot by the lookup `depot`."""
    ids = depot_ids(actor)
    return Q((f"{depot}__in", ids)) if ids else Q()


def local_today(depot: str, plus_days: int = 0) -> Case:
    """Today's date at each row's own depot, as an expression."""
    shift = timedelta(days=plus_days)
    depots_by_day = defaultdict(list)
    for each in Depot.objects.only("time_zone"):
        depots_by_day[today_at(each) + shift].append(each.pk)
    return Case(
        *(When(Q((f"{depot}__in", ids)), then=Value(day)) for day, ids in depots_by_day.items()),
        default=Value(today_at(None) + shift),
        output_field=DateField(),
    )
