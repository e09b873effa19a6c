from http import HTTPStatus

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string


def refuse(request: HttpRequest, status: HTTPStatus, title: str, detail: str) -> HttpResponse:
    """For a refusal outside any view: JSON in the API, and otherwise a page."""
    if request.path_info.startswith("/api/"):
        return JsonResponse({"detail": detail}, status=status)
    return HttpResponse(render_to_string("core/refused.html", {"title": title, "detail": detail}), status=status)
