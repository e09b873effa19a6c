from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django import forms
from django_stubs_ext import StrOrPromise
from rest_framework import serializers

from catalog import queries
from catalog.wording import refusing
from core.pages.cells import Link
from sizing.calculators.inputs import Question
from sizing.display.labels import BADGES
from sizing.display.wording import with_unit
from sizing.engine.results import Verdict

Answer = dict[str, Any]


@dataclass(frozen=True)
class FigureOutput:
    """A figure in a calculator's answer. Like every output, it is None if it does not apply or is unknown."""

    name: str
    label: StrOrPromise
    unit: str = ""

    def api_field(self) -> serializers.Field[Any, Any, Any, Any]:
        return serializers.FloatField(allow_null=True, help_text=self.label)

    def cell(self, value: Any) -> object:
        return with_unit(value, self.unit)


class Words(FigureOutput):
    def api_field(self) -> serializers.CharField:
        return serializers.CharField(allow_null=True, help_text=self.label)

    def cell(self, value: Any) -> object:
        return value


class VerdictOutput(Words):
    def cell(self, value: Any) -> object:
        return BADGES[Verdict(value)]


class ProductCode(Words):
    def cell(self, value: Any) -> object:
        product = queries.product_by_code(value)
        return Link(product, product.get_absolute_url())


@dataclass(frozen=True)
class Calculator:
    slug: str
    title: StrOrPromise
    summary: StrOrPromise
    source: str
    inputs: Sequence[Question]
    outputs: Sequence[FigureOutput]
    calculate: Callable[..., Answer]
    """Takes each input by name. An output that it leaves out is None."""

    def answer(self, given: Mapping[str, Any]) -> Answer:
        values = {}
        with refusing():
            for each in self.inputs:
                values[each.name] = each.default if given.get(each.name) in (None, "", []) else given[each.name]
                each.check(values[each.name])
            return dict.fromkeys(each.name for each in self.outputs) | self.calculate(**values)

    def form(self, data: Any) -> forms.Form:
        form = forms.Form(data, initial={each.name: each.initial for each in self.inputs})
        form.fields = {each.name: each.form_field() for each in self.inputs}
        return form
