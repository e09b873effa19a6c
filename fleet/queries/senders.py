from django.db.models import Q, QuerySet

from core.accounts.permissions import Actor
from fleet.models import Sender
from fleet.queries.scope import in_scope

UNMATCHED = Q(vehicle=None, is_ignored=False)


def senders(actor: Actor) -> QuerySet[Sender]:
    """One that is matched belongs to its vehicle's depot."""
    matched = Q(vehicle__isnull=False) & in_scope(actor, "vehicle__depot")
    return Sender.objects.filter(matched | (Q(vehicle=None) & in_scope(actor, "depot"))).select_related("vehicle")
