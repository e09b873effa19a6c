from typing import Any

from django import template
from django.template import RequestContext
from django.utils.safestring import SafeString

from core.documents.charts import as_svg
from core.pages.lists import ListTable
from core.units.text import unbroken
from fleet.models import Vehicle
from sizing import columns, queries
from sizing.display.comparison import Picture

register = template.Library()
register.filter(unbroken)


@register.filter
def svg(picture: Picture) -> SafeString:
    return as_svg(picture.drawing, picture.description)


@register.inclusion_tag("sizing/vehicle_driveline.html", takes_context=True)
def vehicle_driveline(context: RequestContext, vehicle: Vehicle) -> dict[str, Any]:
    user = context["user"]
    return {
        "can": context["can"],
        "vehicle": vehicle,
        "driveline": queries.drivelines(user).defer("verification__content").filter(vehicle=vehicle).first(),
        "conversions": ListTable(columns.OF_A_VEHICLE, queries.conversions(user).filter(vehicle=vehicle)),
    }


@register.inclusion_tag("sizing/driveline_warning.html", takes_context=True)
def driveline_warning(context: RequestContext, vehicle: Vehicle) -> dict[str, Any]:
    failing = queries.drivelines(context["user"]).exclude(failing_since=None)
    return {"driveline": failing.defer("verification__content").filter(vehicle=vehicle).first()}
