from django import forms
from django.utils.translation import gettext_lazy as _

from core.distances import BoundDistance
from core.forms import DateField, ReasonForm
from fleet.choices import Meter
from fleet.forms.fields import hours_field, km_field


class ReadingForm(forms.Form):
    odometer_km = km_field()
    hours = hours_field()
    date = DateField(label=_("Read on"))


class CorrectionForm(ReasonForm):
    odometer_km = km_field()
    hours = hours_field()
    field_order = ["odometer_km", "hours"]


class BoundMeterValue(BoundDistance):
    """A distance or hours, as the form's `meter` says."""

    @property
    def is_converted(self) -> bool:
        return super().is_converted and self.form["meter"].value() != Meter.HOURS


class MeterValueField(forms.FloatField):
    bound_field_class = BoundMeterValue


class ReplacementForm(forms.Form):
    meter = forms.ChoiceField(label=_("Meter"), choices=Meter.choices)
    date = DateField(label=_("Replaced on"))
    old_value = MeterValueField(label=_("The old meter showed"), help_text=_("Its last value, in %(unit)s or hours."))
    new_value = MeterValueField(label=_("The new meter showed"), help_text=_("Its value on that day."))
