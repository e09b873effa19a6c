"""A POST that is sent twice with one Idempotency-Key is carried out once."""

from collections.abc import Callable
from functools import partial, wraps
from typing import Any, TypeVar, cast

from django.utils.translation import gettext as _
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import status
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from core.database.idempotency import claiming, digest_of
from core.models import KeyedRequest, User
from core.validation import refusal

Action = TypeVar("Action", bound=Callable[..., Response])

_HEADER = "Idempotency-Key"
_LONGEST = 200
_DOCUMENTED = OpenApiParameter(
    _HEADER, location="header", description="A repeat gets the first answer. The key with another body gets 422."
)


class SecretResponse(Response):
    """An answer that holds a new password or token. It is not stored, so a repeat cannot have it."""


class IdempotentPost(APIView):
    # Every POST of such a view takes an Idempotency-Key. A docstring would become each endpoint's description.

    post: Callable[..., Response]

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if hasattr(self, "post"):
            self.post = partial(_answer_once, self, self.post)


class IdempotentSchema(AutoSchema):
    def get_override_parameters(self) -> list[Any]:
        takes_key = self.method == "POST" and isinstance(self.view, IdempotentPost)
        return [_DOCUMENTED] if takes_key else []


def idempotent(action: Action) -> Action:
    """Let one action take an Idempotency-Key, in a view that is not an `IdempotentPost`."""

    @wraps(action)
    def once(view: APIView, request: Request, **kwargs: Any) -> Response:
        if isinstance(view, IdempotentPost):
            return action(view, request, **kwargs)
        return _answer_once(view, partial(action, view), request, **kwargs)

    return cast(Action, extend_schema(parameters=[_DOCUMENTED])(once))


def _answer_once(view: APIView, action: Callable[..., Response], request: Request, **kwargs: Any) -> Response:
    key = request.headers.get(_HEADER, "")
    if not key:
        return action(request, **kwargs)
    if len(key) > _LONGEST or not key.isprintable():
        raise refusal(_HEADER, _("Use at most %(most)s printable characters."), most=_LONGEST)
    digest = digest_of(request.get_full_path(), request.data)
    with claiming(cast(User, request.user), key) as keyed:
        if keyed.status is not None:
            return _repeated(keyed, digest)
        try:
            response = action(request, **kwargs)
        except Exception as error:  # Answered inside the transaction, so that a wrong password stays counted.
            return view.handle_exception(error)
        if isinstance(response, SecretResponse):
            detail = _("This was done already. Its secret was in the first answer, and cannot be given again.")
            keyed.remember(digest, status.HTTP_409_CONFLICT, {"detail": detail})
        elif status.is_success(response.status_code):
            keyed.remember(digest, response.status_code, response.data)
        return response


def _repeated(first: KeyedRequest, digest: str) -> Response:
    if first.digest != digest:
        message = _("This key was used for a different request.")
        return Response({_HEADER: [message]}, status.HTTP_422_UNPROCESSABLE_ENTITY)
    return Response(first.answer, first.status)
