from typing import Any

from django import forms


class FigureField(forms.FloatField):
    """A measurement, from a numeric keypad. `0,15` and `0.15` are alike."""

    widget = forms.TextInput({"inputmode": "decimal", "autocomplete": "off"})

    def to_python(self, value: Any) -> Any:
        return super().to_python(value.replace(",", ".") if isinstance(value, str) else value)
