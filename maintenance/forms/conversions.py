from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from catalog.rules.ranges import LENGTH
from core.figures import FigureField
from core.forms import DateField
from fleet.choices import Greasing
from fleet.forms.fields import hours_field, km_field


class PartForm(forms.Form):
    altered = forms.TypedChoiceField(
        label=_("Which shaft is it?"),
        choices=[
            ("yes", _("The old one, altered by the shop")),
            ("no", _("Another: a new one, or one from the store")),
        ],
        coerce=lambda answer: answer == "yes",
        widget=forms.RadioSelect,
    )
    serial = forms.CharField(
        label=_("Its serial"), max_length=60, help_text=_("If it bears none, give it a number of your own.")
    )
    length_mm = FigureField(
        LENGTH, label=_("Its length, as you measure it (mm)"), help_text=_("Pushed together, from flange to flange.")
    )
    ready_on = DateField(label=_("Altered or received on"), required=False)
    greasing = forms.ChoiceField(label=_("Greasing, if it is new"), choices=Greasing.choices)

    def __init__(self, *args: Any, may_alter: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not may_alter:
            del self.fields["altered"]


class ConversionDoneForm(forms.Form):
    done_on = DateField(label=_("Done on"))
    odometer_km = km_field()
    hours = hours_field()
    done_by = forms.CharField(label=_("Done by"), max_length=150, required=False)
    findings = forms.CharField(label=_("Findings"), max_length=5000, required=False, widget=forms.Textarea({"rows": 3}))
