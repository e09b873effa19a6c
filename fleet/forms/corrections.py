from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.pages.forms import ReasonForm
from fleet.choices import ReadingSource
from fleet.models import Reading

_WITH_A_RECORD = (ReadingSource.SERVICE, ReadingSource.INSTALLATION)


class VoidForm(ReasonForm):
    """Asks what becomes of the meter readings that came with the record, if any did."""

    def __init__(self, data: Any, *readings: Reading | None, void_reading: bool = False) -> None:
        super().__init__(data)
        own = [each for each in readings if each and not each.voided_at and each.source in _WITH_A_RECORD]
        if own:
            shown = "; ".join(dict.fromkeys(each.shown for each in own))
            self.fields["void_reading"] = forms.ChoiceField(
                label=_("The meter reading that came with it (%s)") % shown,
                choices=[("no", _("It was right: keep it")), ("yes", _("It was wrong too: void it"))],
                initial="yes" if void_reading else "no",
                widget=forms.RadioSelect,
                required=False,
            )

    def clean_void_reading(self) -> bool:
        return bool((self.cleaned_data["void_reading"] or self.fields["void_reading"].initial) == "yes")
