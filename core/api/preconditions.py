"""`ETag` and `If-Match` (RFC 9110), so that a program need not overwrite a change that it has not seen."""

import hashlib
from collections.abc import Callable
from functools import partial
from typing import Any

from django.db.models import Model
from django.utils.translation import gettext_lazy as _
from rest_framework import status
from rest_framework.exceptions import APIException
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request, override_method
from rest_framework.response import Response
from rest_framework.views import APIView

from core.database.stale_edits import StaleEditError, check_version, checked_at_save


class PreconditionFailedError(APIException):
    status_code = status.HTTP_412_PRECONDITION_FAILED
    default_detail = _("This record has changed since you read it. Nothing was saved.")


class ConditionalPatch(APIView):
    # Whatever takes PATCH answers GET with an ETag, and takes it back in If-Match.

    get: Callable[..., Response]
    patch: Callable[..., Response]
    get_object: Callable[[], Any]

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if request.headers.get("If-Match", "*") != "*" and hasattr(self, "patch"):
            self.patch = partial(self._patch_if_unchanged, self.patch)

    def finalize_response(self, request: Request, response: Response, *args: Any, **kwargs: Any) -> Response:
        is_read = request.method in ("GET", "HEAD") and response.status_code == status.HTTP_200_OK
        if is_read and hasattr(self, "patch"):
            response["ETag"] = _etag(response.data)
        return super().finalize_response(request, response, *args, **kwargs)

    def _patch_if_unchanged(self, patch: Callable[..., Response], request: Request, **kwargs: Any) -> Response:
        # A proxy that compresses the answer marks its tag as weak.
        seen = [tag.strip().removeprefix("W/") for tag in request.headers["If-Match"].split(",")]

        def check(stored: Model) -> None:
            with override_method(self, request, "GET") as reading:
                try:
                    check_version(_etag(self.get(reading, **kwargs).data), *seen, message="If-Match")
                except StaleEditError as error:  # HTTP asks for 412 here, where other stale edits get 409.
                    raise PreconditionFailedError from error

        with checked_at_save(self.get_object(), check):
            return patch(request, **kwargs)


def _etag(data: Any) -> str:
    return f'"{hashlib.sha256(JSONRenderer().render(data)).hexdigest()[:32]}"'
