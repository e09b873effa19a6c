"""Form fields that are typed in the user's unit. Their initial and cleaned values are in km."""

import math
from typing import Any

from django import forms
from django.utils.safestring import SafeString

from core import notation
from core.notation import DistanceUnit


class BoundDistance(forms.BoundField):
    """`%(unit)s` in the label or the help text becomes the unit."""

    def __init__(self, form: forms.BaseForm, field: forms.Field, name: str) -> None:
        super().__init__(form, field, name)
        # The unit comes back with the form, which may have been opened before the user chose another.
        self._unit_name = f"{self.html_name}_unit"
        sent = form.data.get(self._unit_name)
        self.unit = DistanceUnit(sent) if sent in DistanceUnit.values else notation.current().unit
        self.label, self.help_text = (text % {"unit": self.unit} for text in (self.label, self.help_text))

    @property
    def is_converted(self) -> bool:
        return self.unit != DistanceUnit.KM

    @property
    def data(self) -> Any:
        """What the field validates."""
        if not self.is_converted or (typed := _number(super().data)) is None:
            return super().data
        # Converted back, the rounded figure would differ a little from the stored one.
        return self.initial if typed == self._shown_initial() else self._rounded(self.unit.to_km(typed))

    def value(self) -> Any:
        if self.form.is_bound:
            return super().data
        shown = self._shown_initial() if self.is_converted else None
        return self.initial if shown is None else f"{shown:.2f}".rstrip("0").rstrip(".")

    def as_widget(self, *args: Any, **kwargs: Any) -> SafeString:
        return super().as_widget(*args, **kwargs) + forms.HiddenInput().render(self._unit_name, self.unit)

    def _shown_initial(self) -> float | None:
        km = _number(self.initial)
        return None if km is None else self._rounded(self.unit.from_km(km))

    def _rounded(self, distance: float) -> float:
        digits = 2 if isinstance(self.field, forms.FloatField) else 0
        return round(distance, digits)


class DistanceField(forms.FloatField):
    bound_field_class = BoundDistance


class WholeDistanceField(forms.IntegerField):
    bound_field_class = BoundDistance


def _number(value: Any) -> float | None:
    """None for what the field itself will refuse, in its own words."""
    try:
        number = float(value)
    except (TypeError, ValueError):
        return None
    return number if math.isfinite(number) else None
