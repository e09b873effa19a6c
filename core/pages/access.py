from collections.abc import Callable
from functools import wraps
from http import HTTPStatus
from typing import Any

from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.template.loader import render_to_string
from django_htmx.middleware import HtmxDetails

from core.accounts.permissions import Permission, require
from core.models import User

View = Callable[..., HttpResponseBase]
Handler = Callable[[HttpRequest], HttpResponseBase]


class Request(HttpRequest):
    """A request that has passed the sign-in middleware."""

    user: User
    htmx: HtmxDetails


def requires(permission: Permission) -> Callable[[View], View]:
    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: Request, **kwargs: Any) -> HttpResponseBase:
            require(request.user, permission)
            return view(request, **kwargs)

        return guarded

    return decorate


def refuse(request: HttpRequest, status: HTTPStatus, title: str, detail: str) -> HttpResponse:
    """Refuse a request outside any view, with JSON in the API and with a page elsewhere."""
    if request.path_info.startswith("/api/"):
        return JsonResponse({"detail": detail}, status=status)
    return HttpResponse(render_to_string("core/refused.html", {"title": title, "detail": detail}), status=status)
