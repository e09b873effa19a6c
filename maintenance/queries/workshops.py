"""The workshops that an actor may see, and who works in them."""

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from core.models import Role, User
from core.permissions import Actor
from core.validation import refusal
from fleet import queries as fleet
from fleet.models import Depot, Vehicle
from maintenance.models.planning import ClosedDays, Workshop
from maintenance.rules.capacity import Calendar


def workshops(actor: Actor) -> list[Workshop]:
    """One for each depot, and one for the vehicles that have none."""
    saved = {each.depot_id: each for each in Workshop.objects.select_related("depot")}
    depots: list[Depot | None] = list(fleet.depots(actor))
    if not fleet.depot_ids(actor) and (Vehicle.objects.filter(depot=None, left_on=None).exists() or not depots):
        depots.append(None)
    return [saved.get(depot.pk if depot else None) or Workshop(depot=depot) for depot in depots]


def workshop_of(depot: Depot | None) -> Workshop:
    return Workshop.objects.select_related("depot").filter(depot=depot).first() or Workshop(depot=depot)


def closed_days(actor: Actor) -> QuerySet[ClosedDays]:
    return ClosedDays.objects.filter(fleet.in_scope(actor, "depot")).select_related("depot")


def calendar_of(workshop: Workshop) -> Calendar:
    return workshop.calendar(ClosedDays.objects.filter(depot=workshop.depot))


def technicians_at(depot: Depot | None) -> QuerySet[User]:
    """Those who can see its orders."""
    return _technicians(Q(depots=depot) if depot else Q(depots=None))


def technicians(actor: Actor) -> QuerySet[User]:
    """Those who work at one of the actor's depots."""
    return _technicians(Q(depots__in=fleet.depots(actor)))


def technician_by_name(actor: Actor, username: str) -> User:
    if technician := technicians(actor).filter(username__iexact=username).first():
        return technician
    raise refusal("technician", _("There is no technician “%(name)s” at your depots."), name=username)


def _technicians(where: Q) -> QuerySet[User]:
    return User.objects.filter(where | Q(depots=None), role=Role.TECHNICIAN, is_active=True).distinct()
