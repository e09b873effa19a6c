"""A form that arrives twice, by a double tap or a reload, is carried out once.

A view says that it has done its work by redirecting, or by answering with a `SecretPage`. Any other answer, such as
the form with its errors, leaves the form's key free.
"""

import hashlib
import json
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.messages.storage.base import BaseStorage, Message
from django.contrib.messages.storage.cookie import MessageDecoder, MessageEncoder
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, resolve_url
from django.template.loader import render_to_string
from django.utils.cache import add_never_cache_headers
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _
from django_htmx.http import HttpResponseClientRedirect

from core.database.idempotency import claiming, digest_of
from core.models import KeyedRequest, User
from core.pages import form_keys
from core.pages.access import View
from core.pages.actions import REFUSAL

_CSRF_FIELD = "csrfmiddlewaretoken"


class OnceOnlyMiddleware(MiddlewareMixin):
    """Must come last, since it calls the view itself."""

    def process_view(
        self, request: HttpRequest, view: View, args: tuple[Any, ...], kwargs: dict[str, Any]
    ) -> HttpResponseBase | None:
        key = _key_of(request)
        if not key:
            return None
        user = request.user if isinstance(request.user, User) else None
        digest = _digest(request)
        # Asked first without the lock, which on SQLite the job that the first request began may hold for long.
        if first := KeyedRequest.objects.filter(user=user, key=key, digest=digest).first():
            return _repeat(request, first)
        with claiming(user, key) as keyed:
            if keyed.digest == digest:
                return _repeat(request, keyed)
            earlier = len(messages.get_messages(request))
            response = view(request, *args, **kwargs)
            if answer := _answer_to_a_repeat(request, response, earlier):
                if keyed.status is not None:  # The user went back, and may take this for a correction.
                    messages.info(request, _("You had sent this form before, with other values. That was not undone."))
                keyed.remember(digest, response.status_code, answer)
            return response


class SecretPage(HttpResponse):
    """Shows a new secret, which is stored nowhere. A repeat goes `back` and is told `instead`."""

    def __init__(
        self, request: HttpRequest, template: str, context: dict[str, Any], *, back: Any, instead: str
    ) -> None:
        super().__init__(render_to_string(template, context, request))
        add_never_cache_headers(self)
        self.answer_to_a_repeat = _answer(resolve_url(back), [Message(messages.WARNING, instead)])


def _key_of(request: HttpRequest) -> str:
    """The request's key, or nothing if it may be repeated. A page's forms share a key, so the path is added."""
    route = request.resolver_match
    if request.method != "POST" or not route or route.app_name == "api":
        return ""
    if route.view_name in settings.SHAFTBOOK_REPEATABLE_ROUTES:
        return ""
    # A page that an earlier release served has no key, but its CSRF token differs from every other page's too.
    sent = request.POST.get(form_keys.FIELD) or request.POST.get(_CSRF_FIELD)
    return f"form {hashlib.sha256(f'{sent} {request.path}'.encode()).hexdigest()}" if sent else ""


def _digest(request: HttpRequest) -> str:
    values: dict[str, Any] = {**dict(request.POST.lists()), **dict(request.FILES.lists())}
    values.pop(_CSRF_FIELD, None)
    return digest_of(request.get_full_path(), values)


def _answer_to_a_repeat(request: HttpRequest, response: HttpResponseBase, earlier: int) -> dict[str, str] | None:
    """What to store for a repeat, or None if the view did nothing. `earlier` messages are not the view's."""
    if isinstance(response, SecretPage):
        return response.answer_to_a_repeat
    location = response.get("Location") or response.get("HX-Redirect")
    if not location:
        return None
    said = _waiting_messages(request)[earlier:]
    return None if any(message.extra_tags == REFUSAL for message in said) else _answer(location, said)


def _answer(location: str, said: list[Message]) -> dict[str, str]:
    return {"location": location, "messages": json.dumps(said, cls=MessageEncoder)}


def _repeat(request: HttpRequest, first: KeyedRequest) -> HttpResponse:
    """Answer a repeat, with the first answer's messages too: after a double tap the browser shows only this."""
    answer: Any = first.answer
    note = _("This form arrived twice, and was carried out once. To do the same again, open it anew.")
    waiting = _waiting_messages(request)
    for message in [*json.loads(answer["messages"], cls=MessageDecoder), Message(messages.INFO, note)]:
        if message not in waiting:
            messages.add_message(request, message.level, message.message)
    if request.headers.get("HX-Request"):
        return HttpResponseClientRedirect(answer["location"])
    return redirect(answer["location"])


def _waiting_messages(request: HttpRequest) -> list[Message]:
    storage = messages.get_messages(request)
    waiting = list(storage)
    if isinstance(storage, BaseStorage):
        storage.used = False  # Otherwise looking at them would count as showing them.
    return waiting
