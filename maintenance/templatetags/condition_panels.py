"""Parts of pages that show what is wrong with a vehicle or a shaft, and what must follow."""

from typing import Any

from django import template
from django.db.models import Q
from django.template import RequestContext

from core.charts import as_svg
from core.pages.lists import Table
from fleet import queries as fleet
from fleet.models import Shaft, Vehicle
from maintenance import queries
from maintenance.charts import backlash_chart
from maintenance.choices import HoldCause
from maintenance.columns import findings as columns
from maintenance.explanations import wear_outlook
from maintenance.models import Defect
from maintenance.models.orders import OPEN_STATUSES
from maintenance.queries.condition import faults_of
from maintenance.queries.story import story_of
from maintenance.queries.wear import wear_of

register = template.Library()

_LATEST = 8


@register.inclusion_tag("maintenance/condition.html", takes_context=True)
def vehicle_condition(context: RequestContext, vehicle: Vehicle) -> dict[str, Any]:
    user = context["user"]
    holds = list(queries.holds(user).filter(vehicle=vehicle))
    shafts = fleet.shafts(user).in_bulk([hold.shaft_id for hold in holds if hold.shaft_id]) if holds else {}
    fitted = vehicle.installations.filter(removed_on=None).values("shaft")
    faults = [(shafts.get(hold.shaft_id or 0), HoldCause(hold.cause), hold.since) for hold in holds]
    return _condition(context, vehicle, faults, Q(inspection__shaft__in=fitted))


@register.inclusion_tag("maintenance/condition.html", takes_context=True)
def shaft_condition(context: RequestContext, shaft: Shaft, besides: Defect | None = None) -> dict[str, Any]:
    """`besides` is the defect whose own page this is."""
    own = [] if shaft.scrapped_on else faults_of([shaft.pk]).get(shaft.pk, [])
    faults = [(shaft, fault.cause, fault.since) for fault in own]
    faults += [(shaft, HoldCause.NOISE, hold.since) for hold in shaft.holds.filter(cause=HoldCause.NOISE)]
    vehicle = shaft.installation.vehicle if shaft.installation else None
    return _condition(context, vehicle, faults, Q(inspection__shaft=shaft) & ~Q(pk=besides.pk if besides else None))


@register.inclusion_tag("maintenance/vehicle_findings.html", takes_context=True)
def vehicle_findings(context: RequestContext, vehicle: Vehicle) -> dict[str, Any]:
    user, here = context["user"], vehicle.get_absolute_url()
    return {
        "vehicle": vehicle,
        "inspections": Table(columns.INSPECTIONS, queries.inspections(user).filter(vehicle=vehicle)[:_LATEST]),
        "events": Table(columns.event_columns(user, here), queries.events(user).filter(vehicle=vehicle)),
    }


@register.inclusion_tag("maintenance/shaft_story.html", takes_context=True)
def shaft_story(context: RequestContext, shaft: Shaft) -> dict[str, Any]:
    user, wear = context["user"], wear_of(shaft)
    outlook = wear_outlook(wear)
    return {
        "can": context["can"],
        "shaft": shaft,
        "shows_wear": bool(wear.points) or not shaft.product or shaft.product.has_spline is not False,
        "wear": wear,
        "outlook": outlook,
        "chart": as_svg(backlash_chart(wear), outlook) if wear.points else "",
        "story": Table(columns.story_columns(user, shaft.get_absolute_url()), story_of(user, shaft)),
    }


def _condition(context: RequestContext, vehicle: Vehicle | None, faults: list[Any], defects: Q) -> dict[str, Any]:
    user, request = context["user"], context["request"]
    shafts = [shaft for shaft, _cause, _since in faults if shaft]
    mending = Q(repair_of__in=shafts) | Q(vehicle=vehicle, conversion__started_on__isnull=False)
    orders = queries.orders(user).filter(mending, status__in=OPEN_STATUSES)
    return {
        "can": context["can"],
        "here": request.path,
        "vehicle": vehicle,
        "faults": faults,
        "orders": [order for order in orders if order.get_absolute_url() != request.path],
        "defects": Table(columns.DEFECTS, queries.open_defects(user).filter(defects)),
    }
