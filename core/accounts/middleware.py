from django.http import HttpRequest, HttpResponseBase

from core.models import User
from core.pages.access import Handler
from core.units import notation


def notation_middleware(get_response: Handler) -> Handler:
    """A signed-in user gets their own unit and date style. A program with a token gets km, also in sentences."""

    def respond(request: HttpRequest) -> HttpResponseBase:
        if request.headers.get("Authorization", "").lower().startswith("bearer "):
            chosen = notation.METRIC
        else:
            chosen = request.user.notation if isinstance(request.user, User) else notation.site_default()
        with notation.using(chosen):
            return get_response(request)

    return respond
