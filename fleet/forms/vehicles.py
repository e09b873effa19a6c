from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from core.accounts.permissions import Actor
from core.pages.forms import DateField
from core.units.figures import WholeNumberField, range_of
from fleet import queries
from fleet.choices import Departure
from fleet.forms.fields import ScopedForm
from fleet.models import Vehicle


class VehicleForm(ScopedForm, forms.ModelForm[Vehicle]):
    year = WholeNumberField(range_of(Vehicle, "year"), label=_("Year"), required=False)

    class Meta:
        model = Vehicle
        fields = [
            *("fleet_number", "duty_class", "depot", "layout", "registration", "vin"),
            *("make", "model", "year", "operator", "in_service", "telematics_id"),
        ]
        field_classes = {"in_service": DateField}
        help_texts = {
            "duty_class": _("Sets the service intervals. Site covers construction, municipal and farm use."),
            "layout": _("Tells how many shafts it has. Empty counts as one rear shaft."),
        }


class DepartureForm(forms.Form):
    departure = forms.ChoiceField(label=_("The vehicle was"), choices=Departure.choices)
    left_on = DateField(label=_("On"))


class MatchForm(forms.Form):
    vehicle = forms.CharField(label=_("Fleet number"), max_length=50, required=False)
    is_ignored = forms.BooleanField(label=_("Ignore it: it is none of ours, or has no shaft"), required=False)

    def __init__(self, actor: Actor, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._actor = actor

    def clean_vehicle(self) -> Vehicle | None:
        number = self.cleaned_data["vehicle"]
        try:
            return queries.vehicle_by_number(self._actor, number) if number else None
        except ValidationError as error:
            raise ValidationError(error.messages) from error
