from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.forms import DateField, ReasonForm


class CorrectionForm(ReasonForm):
    until = DateField(
        label=_("It was really replaced on"),
        required=False,
        help_text=_("Leave this empty if it was entered wrongly. What followed it then applies in its place."),
    )
    field_order = ["until", "reason"]

    def __init__(self, alike: int, *args: Any) -> None:
        """`alike` counts the vehicles whose duty class was changed on the same day."""
        super().__init__(*args)
        if alike > 1:
            label = gettext("Do the same for all %d vehicles whose duty class was changed on that day") % alike
            self.fields["all_of_that_day"] = forms.BooleanField(label=label, required=False)
