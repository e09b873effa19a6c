from django import forms
from django.utils.translation import gettext_lazy as _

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


class ReplacementForm(forms.Form):
    meter = forms.ChoiceField(label=_("Meter"), choices=Meter.choices)
    date = DateField(label=_("Replaced on"))
    old_value = forms.FloatField(label=_("The old meter showed"), help_text=_("Its last value, in km or hours."))
    new_value = forms.FloatField(label=_("The new meter showed"), help_text=_("Its value on that day."))
