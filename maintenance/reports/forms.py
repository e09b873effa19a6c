from datetime import timedelta
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from catalog.choices import DutyClass
from core.models import User
from core.pages.forms import DateField
from fleet import queries as fleet


class PeriodReportForm(forms.Form):
    since = DateField(label=_("From"))
    until = DateField(label=_("To"), help_text=_("Both days are in the period."))
    duty_class = forms.ChoiceField(label=_("Duty class"), choices=[("", _("All")), *DutyClass.choices], required=False)
    field_order = ["since", "until", "depot", "operator"]

    def __init__(self, user: User, data: Any, initial: dict[str, Any]) -> None:
        end = timezone.localdate().replace(day=1) - timedelta(days=1)  # Of the last whole month.
        super().__init__(data, initial={"since": end.replace(day=1), "until": end, **initial})
        self.fields["depot"] = forms.ModelChoiceField(
            fleet.depots(user), label=_("Depot"), empty_label=_("All"), required=False, to_field_name="name"
        )
        operators = [("", _("All")), *((name, name) for name in fleet.operators(user))]
        self.fields["operator"] = forms.ChoiceField(label=_("Operator"), choices=operators, required=False)
        self.order_fields(self.field_order)


class RecordForm(forms.Form):
    vehicle = forms.CharField(label=_("Fleet number"), max_length=50, required=False)
    serial = forms.CharField(label=_("Or a shaft’s serial"), max_length=60, required=False)

    def clean(self) -> None:
        if not self.errors and bool(self.cleaned_data["vehicle"]) == bool(self.cleaned_data["serial"]):
            raise forms.ValidationError(_("Give either a fleet number or a serial."))
