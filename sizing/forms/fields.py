"""The figures of the two editors. Each is optional, is shown rounded, and has its unit in its label."""

import re
from typing import Any

from django import forms

from catalog.rules.ranges import Range
from core.units import figures


def _options(allowed: Range, label: object, placeholder: object = "", **options: Any) -> dict[str, Any]:
    titled = f"{label} ({allowed.unit})" if allowed.unit else str(label)
    widget = forms.TextInput({"autocomplete": "off", "placeholder": placeholder})
    return {"label": titled, "required": False, "widget": widget, **options}


def _rounded(value: float, allowed: Range) -> str:
    digits = 2 if allowed.most >= 1000 else 4
    return figures.write_figure(round(value, digits) + 0.0, allowed)


class OptionalFigureField(figures.FigureField):
    allowed: Range
    bound_field_class = forms.BoundField  # `prepare_value` writes the figure, and the form compares with its text.

    def __init__(self, allowed: Range, label: object, *, signed: bool = False, **options: Any) -> None:
        self.signed = signed
        super().__init__(allowed, **_options(allowed, label, **options))

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, int | float):
            return value
        return ("+" if self.signed and value > 0 else "") + _rounded(value, self.allowed)


class LoadsField(figures.FigureListField):
    """One load for each axle."""

    allowed: Range
    separator = re.compile(r"[+;/]|,\s")

    def __init__(self, allowed: Range, label: object, **options: Any) -> None:
        super().__init__(allowed, **_options(allowed, label, **options))

    def prepare_value(self, value: Any) -> Any:
        return " + ".join(_rounded(load, self.allowed) for load in value) if isinstance(value, list) else value

    def to_python(self, value: Any) -> Any:
        return super().to_python(value) or None
