import json
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import parsers
from rest_framework.exceptions import ParseError

from core.tables.limits import MAX_DEPTH


class JSONParser(parsers.JSONParser):
    """Refuses nesting that would exhaust the stack, and text that could be neither stored nor quoted in an answer."""

    def parse(self, *args: Any, **kwargs: Any) -> Any:
        too_deep = ParseError(_("The JSON is nested more than %s deep.") % MAX_DEPTH)
        try:
            data = super().parse(*args, **kwargs)
        except RecursionError as error:
            raise too_deep from error
        level = [data]
        for _depth in range(MAX_DEPTH + 1):
            level = [child for each in level for child in _children(each)]
        if level:
            raise too_deep
        try:
            json.dumps(data, ensure_ascii=False).encode()
        except UnicodeEncodeError as error:
            raise ParseError(_("The JSON holds half of a surrogate pair, which is no character.")) from error
        return data


def _children(value: Any) -> list[Any]:
    if isinstance(value, dict):
        return list(value.values())
    return value if isinstance(value, list) else []
