"""Figures as engineers type them: +1,200 mm, −40, 0,78."""

import re
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from catalog.rules.ranges import Range

_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?")
_GROUPED_BY_POINTS = re.compile(r"[+-]?[1-9]\d{0,2}\.\d{3}")
_PLAIN = re.compile(r"[+-]?(\d{1,12}([.,]\d*)?|[.,]\d+)")


def read_figure(text: str, allowed: Range) -> float:
    """A comma marks thousands only where the figure can run to thousands."""
    bare = "".join(text.removesuffix(allowed.unit).split()).replace("−", "-")
    if allowed.most >= 1000 and _GROUPED_BY_POINTS.fullmatch(bare):
        words = {"typed": bare, "whole": bare.replace(".", "")}
        raise forms.ValidationError(_("%(typed)s could mean %(whole)s. Write that, or fewer decimals.") % words)
    if allowed.most >= 1000 and _GROUPED.fullmatch(bare):
        return float(bare.replace(",", ""))
    if not _PLAIN.fullmatch(bare):
        raise forms.ValidationError(_("Write a number in %s.") % allowed.unit if allowed.unit else _("Write a number."))
    return float(bare.replace(",", "."))


class FigureField(forms.CharField):
    def __init__(self, allowed: Range, label: object, *, signed: bool = False, **options: Any) -> None:
        self.allowed, self.signed = allowed, signed
        # A phone's decimal keypad has no minus.
        keys = {"inputmode": "decimal"} if allowed.least >= 0 else {}
        widget = forms.TextInput({"autocomplete": "off", "placeholder": options.pop("placeholder", ""), **keys})
        titled = f"{label} ({allowed.unit})" if allowed.unit else str(label)
        super().__init__(label=titled, required=False, widget=widget, **options)

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, int | float):
            return value
        digits = 2 if self.allowed.most >= 1000 else 4
        return f"{value + 0.0:{'+' if self.signed and value else ''}.{digits}f}".rstrip("0").rstrip(".")

    def to_python(self, value: Any) -> Any:
        text = super().to_python(value)
        return read_figure(text, self.allowed) if text else None


class LoadsField(FigureField):
    """One load for each axle."""

    def prepare_value(self, value: Any) -> Any:
        return " + ".join(map(super().prepare_value, value)) if isinstance(value, list) else value

    def to_python(self, value: Any) -> Any:
        loads = re.split(r"[+;/]|,\s", str(value or ""))
        return [read_figure(each.strip(), self.allowed) for each in loads if each.strip()] or None
