"""The one rule for typed numbers, and the form fields that follow it.

A point and a comma are alike: either can mark decimals or thousands. Text that can be read both ways, like 3,000, is
refused unless only one of the two numbers lies in the quantity's range. static/shaftbook/figures.js does the same in
the browser, and both are tested against tests/core/units/figures.json.
"""

import math
import re
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Protocol

from django import forms
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db.models import Model
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.units.text import quantity, shown_unit, shown_value

_GRAMMARS = {
    mark: re.compile(rf"[+-]?(?=\{mark}?\d)(\d*|[1-9]\d?\d?([{other} '’])\d{{3}}(\2\d{{3}})*)(\{mark}\d*)?", re.ASCII)
    for mark, other in [(".", ","), (",", ".")]
}
_MOST_CHARACTERS = 40
REFUSALS = {
    "invalid": gettext_lazy("Write a number, like 1200 or 0.15."),
    "ambiguous": gettext_lazy("“%(typed)s” could mean %(larger)s or %(smaller)s. Write the one that you mean."),
    "range": gettext_lazy("%(typed)s is outside the expected range, %(range)s."),
}


class Allowed(Protocol):
    """The range of a quantity, such as a `catalog.rules.ranges.Range`."""

    @property
    def least(self) -> float: ...
    @property
    def most(self) -> float: ...
    @property
    def unit(self) -> str: ...


@dataclass(frozen=True)
class _Between:
    least: float
    most: float
    unit: str = ""


ANY_NUMBER = _Between(-math.inf, math.inf)


def range_of(model: type[Model], name: str, unit: str = "") -> Allowed:
    """The range that the validators of a model's field allow."""
    validators = getattr(model._meta.get_field(name), "validators", [])
    least = max(each.limit_value for each in validators if isinstance(each, MinValueValidator))
    most = min(each.limit_value for each in validators if isinstance(each, MaxValueValidator))
    return _Between(least, most, unit)


def read_figure(text: str, allowed: Allowed = ANY_NUMBER, *, unit: str = "") -> float:
    """The number that `text` means. The unit may follow it. Whether it is in range is for `check_range` to say.

    >>> read_figure("0,150"), read_figure("1.234,5"), read_figure("1 200")
    (0.15, 1234.5, 1200.0)
    """
    meanings = _meanings(text.strip().removesuffix(unit or allowed.unit))
    if not meanings:
        raise ValidationError(REFUSALS["invalid"], "invalid")
    in_range = [number for number in meanings if allowed.least <= number <= allowed.most]
    if len(in_range) == 1:
        return in_range[0]
    if len(meanings) == 1:
        return meanings[0]
    larger, smaller = sorted(meanings, key=abs, reverse=True)
    words = {"typed": text.strip(), "larger": write_figure(larger), "smaller": write_figure(smaller)}
    raise ValidationError(REFUSALS["ambiguous"] % words, "ambiguous")


def write_figure(number: float | Decimal, allowed: Allowed = ANY_NUMBER) -> str:
    """Text that `read_figure` reads as this number. A fourth decimal tells it from thousands.

    >>> write_figure(3000.0), write_figure(0.125), write_figure(1.125)
    ('3000', '0.125', '1.1250')
    """
    text = f"{Decimal(str(number)):f}".removesuffix(".0")
    meanings = _meanings(text)
    in_range = [each for each in meanings if allowed.least <= each <= allowed.most]
    return text if len(meanings) < 2 or in_range == [float(number)] else f"{text}0"


def check_range(number: float | Decimal, allowed: Allowed) -> None:
    """Refuse a number outside the range. Distances are given in km, and named in the reader's unit."""
    if not allowed.least <= float(number) <= allowed.most:
        words = {"typed": f"{shown_value(float(number), allowed.unit):,.10g}", "range": range_in_words(allowed)}
        raise ValidationError(REFUSALS["range"] % words, "range")


def range_in_words(allowed: Allowed) -> str:
    digits = 0 if allowed.unit == "km" else 4
    least, most = (quantity(shown_value(end, allowed.unit), digits=digits) for end in (allowed.least, allowed.most))
    unit = allowed.unit if allowed.unit in ("", "°") else f" {shown_unit(allowed.unit)}"
    return _("%(least)s to %(most)s") % {"least": least, "most": most + unit}


def _meanings(text: str) -> list[float]:
    """What the text is worth with a decimal point, and with a decimal comma: no, one or two numbers."""
    text = " ".join(text.replace("\N{MINUS SIGN}", "-").split())
    numbers = {
        float(re.sub(rf"[^-\d{mark}]", "", text).replace(",", "."))
        for mark, grammar in _GRAMMARS.items()
        if len(text) <= _MOST_CHARACTERS and grammar.fullmatch(text)
    }
    return sorted(numbers)


class BoundFigure(forms.BoundField):
    field: "TypedNumber"

    def value(self) -> Any:
        """The text for the input. An initial value from a link was written by a program, with a decimal point."""
        value = super().value()
        if not self.form.is_bound or not isinstance(value, str):
            with suppress(TypeError, ValueError):
                return write_figure(value if isinstance(value, Decimal) else float(value), self.field.allowed)
        return value


class TypedNumber(forms.IntegerField):
    """What the fields below share. Each is a text input: in one for numbers, each browser reads a comma its own way."""

    widget = forms.TextInput
    bound_field_class: type[forms.BoundField] = BoundFigure
    keypad = "decimal"

    def __init__(self, allowed: Allowed = ANY_NUMBER, **options: Any) -> None:
        self.allowed = allowed
        super().__init__(**options)

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        keypad = self.keypad if self.allowed.least >= 0 else "text"  # A phone's keypad for numbers has no minus.
        return {"inputmode": keypad, "autocomplete": "off"}

    def to_python(self, value: Any) -> Any:
        if isinstance(value, str):
            value = read_figure(value, self.allowed) if value.strip() else None
        return super().to_python(value)

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value is not None:
            check_range(value, self.allowed)


class FigureField(TypedNumber, forms.FloatField):
    """A measurement."""


class WholeNumberField(TypedNumber):
    keypad = "numeric"


class MoneyField(TypedNumber, forms.DecimalField):
    pass


class FigureListField(forms.CharField):
    """Several figures in one input."""

    separator = re.compile(r",?\s+|;")

    def __init__(self, allowed: Allowed, **options: Any) -> None:
        self.allowed = allowed
        super().__init__(**options)

    def to_python(self, value: Any) -> Any:
        texts = [each.strip() for each in self.separator.split(super().to_python(value) or "") if each.strip()]
        if len(texts) == 1:
            self._refuse_if_it_could_be_two(texts[0])
        figures = [read_figure(text, self.allowed) for text in texts]
        for figure in figures:
            check_range(figure, self.allowed)
        return figures

    def _refuse_if_it_could_be_two(self, text: str) -> None:
        pair = re.fullmatch(r"([1-9]\d*),([1-9]\d*)", text)
        if pair and all(self.allowed.least <= float(part) <= self.allowed.most for part in pair.groups()):
            message = _(
                "“%(typed)s” could mean %(first)s.%(second)s, or %(first)s and %(second)s. "
                "Write a decimal point, or put spaces after the commas."
            )
            raise ValidationError(message % {"typed": text, "first": pair[1], "second": pair[2]}, "ambiguous")
