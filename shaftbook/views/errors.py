"""Errors that no view has answered: a page for people, and JSON under the API."""

import logging
import secrets
import sys

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from core.database import errors

_RETRY_AFTER_SECONDS = 30

logger = logging.getLogger(__name__)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _answer(request, 400, _("This request cannot be used."))


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _answer(request, 404, _("Not found."))


def server_error(request: HttpRequest) -> HttpResponse:
    if reason := errors.explain_outage(sys.exception()):
        response = _answer(request, 503, reason)
        response["Retry-After"] = _RETRY_AFTER_SECONDS
        return response
    reference = secrets.token_hex(4)
    # Django logs the traceback next.
    logger.error("Fault %s in %s %s", reference, request.method, getattr(request.resolver_match, "view_name", ""))
    return _answer(request, 500, _("Something went wrong. The server’s log says what."), reference=reference)


def _answer(request: HttpRequest, status: int, detail: str, **more: str) -> HttpResponse:
    said = {"detail": detail, **more}
    if request.path.startswith("/api/"):
        return JsonResponse(said, status=status)
    # Without the request, whose user and menu would need the database.
    return HttpResponse(render_to_string(f"{status}.html", said), status=status)
