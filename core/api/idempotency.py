"""Sending a request twice makes one record."""

import hashlib
import json
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from django.db import transaction
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import status
from rest_framework.request import Request
from rest_framework.response import Response

from core.models import KeyedRequest, User
from core.validation import refusal

Action = TypeVar("Action", bound=Callable[..., Response])

_HEADER = "Idempotency-Key"
_LONGEST = 200
_DOCUMENTED = OpenApiParameter(
    _HEADER, location="header", description="A repeat gets the first answer. The key with another body gets 422."
)


def idempotent(action: Action) -> Action:
    """The key is stored in the action's own transaction, so a refused request leaves it free."""

    @wraps(action)
    def once(endpoint: Any, request: Request, **kwargs: Any) -> Response:
        if not (key := request.headers.get(_HEADER, "")):
            return action(endpoint, request, **kwargs)
        if len(key) > _LONGEST or not key.isprintable():
            raise refusal(_HEADER, _("Use at most %(most)s printable characters."), most=_LONGEST)
        digest = _digest(request)
        with transaction.atomic():
            # The unique key makes a twin that arrives meanwhile wait here for the first one's answer.
            first, is_new = KeyedRequest.objects.get_or_create(
                user=cast(User, request.user), key=key, defaults={"digest": digest}
            )
            if is_new:
                response = action(endpoint, request, **kwargs)
                first.status, first.answer = response.status_code, response.data
                first.save()
        if first.digest != digest:
            message = _("This key was used for a different request.")
            return Response({_HEADER: [message]}, status.HTTP_422_UNPROCESSABLE_ENTITY)
        return Response(first.answer, first.status)

    return cast(Action, extend_schema(parameters=[_DOCUMENTED])(once))


def _digest(request: Request) -> str:
    body = dict(request.data.lists()) if hasattr(request.data, "lists") else request.data
    return hashlib.sha256(json.dumps([request.path, body], sort_keys=True, default=str).encode()).hexdigest()
