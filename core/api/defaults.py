"""The REST framework classes that the settings name: paging, parsing and errors."""

import json
from typing import Any

from django.core import exceptions
from django.utils.translation import gettext as _
from rest_framework import parsers, status
from rest_framework.exceptions import ParseError, ValidationError
from rest_framework.pagination import PageNumberPagination
from rest_framework.response import Response
from rest_framework.views import exception_handler

from core.pages.paging import Paginator
from core.tables.limits import MAX_DEPTH
from core.validation import ConflictError, messages_by_field


class Pagination(PageNumberPagination):
    django_paginator_class = Paginator
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000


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


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    """A service's refusal is a 400 that names the field, or a 409 where the record's state is in the way."""
    if isinstance(error, ConflictError):
        return Response({"detail": " ".join(error.messages)}, status.HTTP_409_CONFLICT)
    if isinstance(error, exceptions.ValidationError):
        error = ValidationError(
            {field or "non_field_errors": texts for field, texts in messages_by_field(error).items()}
        )
    return exception_handler(error, context)
