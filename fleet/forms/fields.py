from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from catalog.rules.ranges import HOUR_METER, ODOMETER
from core.accounts.permissions import Actor
from core.units.distances import DistanceField
from core.units.figures import FigureField
from fleet import queries
from fleet.models import Depot


class ScopedForm(forms.BaseForm):
    """A form whose choices are limited to what the user may see."""

    def __init__(self, actor: Actor, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        depot, vehicle = self.fields.get("depot"), self.fields.get("vehicle")
        if isinstance(depot, forms.ModelChoiceField):
            depot.queryset = queries.depots(actor)
        if isinstance(vehicle, forms.ModelChoiceField):
            vehicle.queryset = queries.vehicles(actor).filter(left_on=None)


def depot_field(label: Any, **options: Any) -> forms.ModelChoiceField[Depot]:
    return forms.ModelChoiceField(Depot.objects.none(), label=label, required=False, **options)


def km_field(label: Any = _("Odometer (%(unit)s)"), **options: Any) -> FigureField:
    return DistanceField(ODOMETER, label=label, required=False, **options)


def hours_field(label: Any = _("Hour meter (h)"), **options: Any) -> FigureField:
    return FigureField(HOUR_METER, label=label, required=False, **options)
