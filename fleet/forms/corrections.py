from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms import ReasonForm
from fleet.choices import ReadingSource
from fleet.models import Reading

_WITH_A_RECORD = (ReadingSource.SERVICE, ReadingSource.INSTALLATION)


class VoidForm(ReasonForm):
    """Asks what becomes of the meter readings that came with the record, if any did."""

    void_reading = forms.TypedChoiceField(
        choices=[("no", _("It was right: keep it")), ("yes", _("It was wrong too: void it"))],
        coerce=lambda answer: answer == "yes",
        widget=forms.RadioSelect,
        required=False,
    )

    def __init__(self, data: Any, *readings: Reading | None, void_reading: bool = False) -> None:
        super().__init__(data, initial={"void_reading": "yes" if void_reading else "no"})
        own = [each for each in readings if each and not each.voided_at and each.source in _WITH_A_RECORD]
        field = self.fields.pop("void_reading")
        if own and isinstance(field, forms.TypedChoiceField):
            field.label = _("The meter reading that came with it (%s)") % "; ".join(
                dict.fromkeys(each.shown for each in own)
            )
            field.empty_value = void_reading
            self.fields["void_reading"] = field
