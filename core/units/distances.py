"""Form fields that are typed in the user's unit. Their initial and cleaned values are in km."""

from contextlib import suppress
from typing import Any

from django import forms
from django.utils.safestring import SafeString

from core.units import notation
from core.units.figures import BoundFigure, FigureField, WholeNumberField, read_figure, write_figure
from core.units.notation import DistanceUnit


class BoundDistance(BoundFigure):
    """Converts between km and the user's unit, which replaces `%(unit)s` in the label and the help text."""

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
        typed = self._typed() if self.is_converted else None
        if typed is None:
            return super().data
        # Converted back, the rounded figure would differ a little from the stored one.
        return self.initial if typed == self._shown_initial() else self._rounded(self.unit.to_km(typed))

    def value(self) -> Any:
        if self.form.is_bound:
            return super().data
        shown = self._shown_initial() if self.is_converted else None
        return super().value() if shown is None else write_figure(shown)

    def as_widget(self, *args: Any, **kwargs: Any) -> SafeString:
        return super().as_widget(*args, **kwargs) + forms.HiddenInput().render(self._unit_name, self.unit)

    def _typed(self) -> float | None:
        """The typed number, or None for text that the field itself will refuse."""
        with suppress(forms.ValidationError):
            return read_figure(str(super().data), self.field.allowed, unit=self.unit)
        return None

    def _shown_initial(self) -> float | None:
        with suppress(TypeError, ValueError):
            return self._rounded(self.unit.from_km(float(self.initial)))
        return None

    def _rounded(self, distance: float) -> float:
        digits = 2 if isinstance(self.field, forms.FloatField) else 0
        return round(distance, digits)


class DistanceField(FigureField):
    bound_field_class = BoundDistance


class WholeDistanceField(WholeNumberField):
    bound_field_class = BoundDistance
