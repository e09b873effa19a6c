from django.db.models import QuerySet

from core.accounts.permissions import Actor
from fleet import queries as fleet
from fleet.models import Depot
from maintenance.models.reports import Report


def reports(actor: Actor) -> QuerySet[Report]:
    """A report is seen by those who see all the depots that it covers."""
    every = Report.objects.select_related("vehicle", "depot", "previous")
    ids = fleet.depot_ids(actor)
    if not ids:
        return every
    covering = Report.depots.through.objects
    ours = every.filter(pk__in=covering.filter(depot__in=ids).values("report"))
    return ours.exclude(pk__in=covering.filter(depot__in=Depot.objects.exclude(pk__in=ids)).values("report"))
