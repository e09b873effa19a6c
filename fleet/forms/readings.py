from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from catalog.rules.ranges import ODOMETER, Range
from core.pages.forms import DateField, ReasonForm
from core.units.distances import BoundDistance
from core.units.figures import FigureField
from fleet.choices import Meter, ReadingSource
from fleet.forms.fields import hours_field, km_field
from fleet.models import FeedOffset, Reading

_WITH_A_RECORD = (ReadingSource.SERVICE, ReadingSource.INSTALLATION)


class ReadingForm(forms.Form):
    odometer_km = km_field()
    hours = hours_field()
    date = DateField(label=_("Read on"))


class ReadingCorrectionForm(ReasonForm):
    odometer_km = km_field()
    hours = hours_field()
    field_order = ["odometer_km", "hours"]


class BoundMeterValue(BoundDistance):
    """A distance or hours, as the form's `meter` says."""

    @property
    def is_converted(self) -> bool:
        return super().is_converted and self.form["meter"].value() != Meter.HOURS


class MeterValueField(FigureField):
    bound_field_class = BoundMeterValue


class ReplacementForm(forms.Form):
    meter = forms.ChoiceField(label=_("Meter"), choices=Meter.choices)
    date = DateField(label=_("Replaced on"))
    old_value = MeterValueField(
        ODOMETER, label=_("The old meter showed"), help_text=_("Its last value, in %(unit)s or hours.")
    )
    new_value = MeterValueField(ODOMETER, label=_("The new meter showed"), help_text=_("Its value on that day."))


class OffsetForm(forms.Form):
    feed = forms.ChoiceField(label=_("Feed"))
    meter = forms.ChoiceField(label=_("Meter"), choices=Meter.choices)
    since = DateField(label=_("From"), help_text=_("The day on which the tracker was fitted or reset."))
    offset = MeterValueField(
        Range(-ODOMETER.most, ODOMETER.most, "km"),
        label=_("Offset"),
        help_text=_("What the dashboard shows less what the feed sends, in %(unit)s or hours."),
    )

    def __init__(self, feeds: list[str], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["feed"] = forms.ChoiceField(label=_("Feed"), choices=[(feed, feed) for feed in feeds])

    @classmethod
    def correcting(cls, data: QueryDict | None, record: FeedOffset) -> "OffsetForm":
        form = cls([record.feed], data, initial=vars(record))
        form.fields["feed"].disabled = form.fields["meter"].disabled = True
        return form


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
