"""A form that is sent after its sign-in has run out is kept in the session, and comes back to the same user."""

import hashlib
from dataclasses import asdict, dataclass
from typing import Any

from django.contrib import messages
from django.contrib.auth import middleware
from django.contrib.auth.views import redirect_to_login
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse, HttpResponseBase, QueryDict
from django.shortcuts import redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views import csrf

from core.accounts.forms import PASSWORD_FIELDS
from core.pages import form_keys
from core.pages.access import Handler

PARAMETER = "unsent"
"""In the address at which a kept form comes back."""
_SESSION_KEY = "unsent-forms"
_MOST_KEPT = 10


@dataclass(frozen=True)
class UnsentForm:
    address: str
    key: str
    query: str
    """What was typed, as a query string."""
    is_whole: bool
    """False if it had a password or a file."""

    @property
    def values(self) -> QueryDict:
        return QueryDict(self.query)


class LoginRequiredMiddleware(middleware.LoginRequiredMiddleware):
    def process_view(self, request: HttpRequest, *view: Any) -> HttpResponseBase | None:
        to_sign_in = super().process_view(request, *view)
        if to_sign_in is None:
            return None
        return _answer_signed_out(request) or to_sign_in


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    """Keep a form whose CSRF token is outdated, as after signing in from another tab. It is not carried out."""
    is_outdated = reason.startswith(("CSRF token", "CSRF cookie"))  # Any other reason is a request from another site.
    answer = _answer_signed_out(request) if is_outdated and _owner(request) else None
    return answer or csrf.csrf_failure(request, reason)


def unsent_forms_middleware(get_response: Handler) -> Handler:
    """Brings a kept form back, and forgets it once it is sent."""

    def respond(request: HttpRequest) -> HttpResponseBase:
        if PARAMETER not in request.GET or not request.user.is_authenticated:
            return get_response(request)
        kept = request.session.get(_SESSION_KEY, {})
        name = request.GET[PARAMETER]
        _drop_parameter(request)
        if request.method == "POST":
            request.session[_SESSION_KEY] = {other: form for other, form in kept.items() if other != name}
            return get_response(request)
        unsent = UnsentForm(**kept[name]) if name in kept else None
        if not unsent or form_keys.owner_of(unsent.key) != request.user.pk or unsent.address != request.get_full_path():
            return redirect("home")
        return _bring_back(request, unsent, get_response)

    return respond


def fill_in(request: HttpRequest, form: BaseForm) -> None:
    """Puts what was kept for this page, if anything, into its form."""
    if unsent := request.META.pop("UNSENT_FORM", None):
        form.data, form.is_bound = unsent.values, True
        _explain(request, unsent)


def _bring_back(request: HttpRequest, unsent: UnsentForm, get_response: Handler) -> HttpResponseBase:
    # With its own key, a form that had got through after all is not carried out twice.
    request.META |= {"UNSENT_FORM": unsent, "FORM_KEY": unsent.key}
    page = get_response(request)
    if "UNSENT_FORM" not in request.META or page.status_code in (403, 404):
        return page
    # The page has no one form to fill in, so a button sends the values as they were.
    _explain(request, unsent)
    fields = [(name, value) for name, values in unsent.values.lists() for value in values]
    return render(request, "core/unsent.html", {"title": _("Your unsent form"), "fields": fields})


def _explain(request: HttpRequest, unsent: UnsentForm) -> None:
    text = _("This is not saved yet, because your sign-in had run out. Send it again.")
    messages.warning(request, text if unsent.is_whole else f"{text} {_('Passwords and files were not kept.')}")


def _answer_signed_out(request: HttpRequest) -> HttpResponse | None:
    """The answer to a request whose sign-in has run out. None if nothing that this user has typed is at stake."""
    if _is_preview(request):
        return render(request, "core/signed_out.html")
    owner = _owner(request)
    if not owner or request.user.pk not in (owner, None):
        return None
    return redirect(_keep(request)) if request.user.is_authenticated else redirect_to_login(_keep(request))


def _keep(request: HttpRequest) -> str:
    """Keep the form, and return where to go once signed in. A bare button goes back to its page."""
    values = request.POST.copy()
    for name in ("csrfmiddlewaretoken", form_keys.FIELD, *PASSWORD_FIELDS):
        values.pop(name, None)
    if not values:
        messages.warning(request, _("Nothing was done, because your sign-in had run out."))
        referrer = request.headers.get("Referer", "")
        return referrer if url_has_allowed_host_and_scheme(referrer, request.get_host()) else "/"
    if not request.user.is_authenticated:
        messages.info(request, _("Your sign-in has run out. Sign in again, and what you typed comes back."))
    _drop_parameter(request)
    is_whole = not request.FILES and not any(request.POST.get(name) for name in PASSWORD_FIELDS)
    unsent = UnsentForm(request.get_full_path(), request.POST[form_keys.FIELD], values.urlencode(), is_whole)
    name = hashlib.sha256(f"{unsent.key} {unsent.address}".encode()).hexdigest()[:12]
    kept = request.session.get(_SESSION_KEY, {}) | {name: asdict(unsent)}
    request.session[_SESSION_KEY] = dict(list(kept.items())[-_MOST_KEPT:])
    return f"{unsent.address}{'&' if request.GET else '?'}{PARAMETER}={name}"


def _drop_parameter(request: HttpRequest) -> None:
    """Leaves the address as it was when the form was first sent."""
    parts = request.META.get("QUERY_STRING", "").split("&")
    request.META["QUERY_STRING"] = "&".join(part for part in parts if not part.startswith(f"{PARAMETER}="))
    request.GET = QueryDict(request.META["QUERY_STRING"])


def _owner(request: HttpRequest) -> int | None:
    return form_keys.owner_of(request.POST.get(form_keys.FIELD, ""))


def _is_preview(request: HttpRequest) -> bool:
    """Whether htmx asks for a form's preview. A list or a job asks for its own page, and can be reloaded."""
    if "HX-Request" not in request.headers:
        return False
    page = request.headers.get("HX-Current-URL", request.path).partition("?")[0].partition("#")[0]
    return request.method == "POST" or not page.endswith(request.path)
