"""Turning away, before its body is read, a request that no view could use."""

from http import HTTPStatus
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _

from core.pages.access import refuse

_MEGABYTE = 1024 * 1024
_AROUND_A_FILE = 64 * 1024
"""Room for the other fields of a form, so that a file of just the limit gets through."""


class RequestLimitsMiddleware(MiddlewareMixin):
    """Must come before the CSRF middleware, which reads a form."""

    def process_view(self, request: HttpRequest, *view: Any) -> HttpResponse | None:
        title = _("This request cannot be used")
        length = request.headers.get("Content-Length", "")
        if "\0" in request.path_info or "%00" in request.META.get("QUERY_STRING", ""):  # PostgreSQL refuses a NUL.
            return refuse(request, HTTPStatus.BAD_REQUEST, title, _("The address holds a NUL character."))
        if not length and "Transfer-Encoding" in request.headers:  # Django would take its body for empty.
            return refuse(request, HTTPStatus.LENGTH_REQUIRED, title, _("Send the header Content-Length."))
        most = _most_bytes(request)
        if length.isdecimal() and float(length) > most:
            detail = _("At most %s MB can be sent here. Nothing was changed.") % (most // _MEGABYTE)
            return refuse(request, HTTPStatus.REQUEST_ENTITY_TOO_LARGE, _("This is too large"), detail)
        return None


def _most_bytes(request: HttpRequest) -> int:
    route = request.resolver_match.view_name if request.resolver_match else ""
    # A file goes to disk as it is read. Any other body is held in memory.
    if request.content_type == "multipart/form-data" and route in settings.SHAFTBOOK_UPLOAD_MEGABYTES:
        return settings.SHAFTBOOK_UPLOAD_MEGABYTES[route] * _MEGABYTE + _AROUND_A_FILE
    if route in settings.SHAFTBOOK_BODY_MEGABYTES:
        return settings.SHAFTBOOK_BODY_MEGABYTES[route] * _MEGABYTE
    return settings.DATA_UPLOAD_MAX_MEMORY_SIZE
