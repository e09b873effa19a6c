import re
from typing import Any

from django import template
from django.template import RequestContext
from django.utils.safestring import SafeString

from core.charts import as_svg
from core.pages.lists import Table
from fleet.models import Vehicle
from sizing import columns, queries
from sizing.comparison import Picture

register = template.Library()

_BEFORE_A_UNIT = re.compile(r"(?<=\d) (?=(?:mm|Nm|N|rpm|kg|g|h|rad|°C)\b)|(?<=min\.) |(?<=max\.) ")


@register.filter
def unbroken(text: object) -> str:
    """Keeps each figure on one line with its unit. The terminal and the API have the same words with plain spaces."""
    return _BEFORE_A_UNIT.sub("\N{NO-BREAK SPACE}", str(text))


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
        "conversions": Table(columns.OF_A_VEHICLE, queries.conversions(user).filter(vehicle=vehicle)),
    }
