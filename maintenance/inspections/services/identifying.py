"""Which shaft an inspection was of, where its serial or its product was not on record."""

from collections.abc import Collection, Mapping
from typing import Any

from django.db.models import F, OuterRef, Q, Subquery
from django.utils.translation import gettext as _

from core import audit
from core.accounts.permissions import Actor
from core.identifiers import match_key
from core.validation import refusal
from fleet import queries as fleet
from fleet.choices import ShaftState
from fleet.models import Installation, Shaft
from fleet.services.shafts import change_shaft
from maintenance.models import Inspection
from maintenance.schedule.services.records import SCHEDULE


def identify_shaft(actor: Actor, shaft: Shaft, identity: Mapping[str, Any]) -> Shaft:
    """Fill in what the technician read off the shaft. What someone has recorded meanwhile is not overwritten."""
    values = {
        name: value for name, value in identity.items() if value and (name == "greasing" or not getattr(shaft, name))
    }
    if shaft.serial and match_key(identity.get("serial") or shaft.serial) != shaft.key:
        raise refusal("serial", _("This shaft has been identified as %(serial)s."), serial=shaft.serial)
    if not values or shaft.state == ShaftState.GONE:
        return shaft
    change_shaft(actor, shaft, **values)
    return fleet.shafts(actor).get(pk=shaft.pk)


def pass_on_inspections(vehicle_ids: Collection[int]) -> None:
    """Give an unidentified shaft's inspections to whichever shaft turns out to have been in its place."""
    # One that was fitted on the day itself is the spare that replaced it.
    there = Installation.objects.filter(
        Q(installed_on=None) | Q(installed_on__lt=OuterRef("date")),
        Q(removed_on=None) | Q(removed_on__gte=OuterRef("date")),
        vehicle=OuterRef("vehicle"),
        position=OuterRef("position"),
        piece=OuterRef("piece"),
    )
    unidentified = Inspection.objects.filter(vehicle__in=vehicle_ids, particulars__serial=None)
    placed = unidentified.annotate(owner=Subquery(there.values("shaft")[:1])).filter(owner__isnull=False)
    for inspection in placed.exclude(owner=F("shaft")):
        audit.save(SCHEDULE, "passed on", inspection, {"shaft": Shaft.objects.get(pk=inspection.owner)})
