"""Serializer fields for figures. They settle the type; the engine judges the range."""

from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from catalog.rules.ranges import Range
from catalog.rules.wording import number
from core.api.base import Input


class StrictInput(Input):
    """Refuses a name that it does not know: a misspelt figure must not count as one that was left out."""

    def to_internal_value(self, data: Any) -> Any:
        unknown = [name for name in data if name not in self.fields] if isinstance(data, Mapping) else []
        if unknown:
            raise serializers.ValidationError({name: [self._not_known(name)] for name in unknown})
        return super().to_internal_value(data)

    def _not_known(self, name: str) -> str:
        if similar := get_close_matches(name, list(self.fields), n=1):
            return _("There is no such field. Did you mean %s?") % similar[0]
        return _("There is no such field. The fields are: %s.") % ", ".join(self.fields)


def described(allowed: Range) -> str:
    words = {"least": number(allowed.least), "most": number(allowed.most), "unit": allowed.unit}
    return (_("%(least)s to %(most)s %(unit)s") % words).strip()
