from functools import partial
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LoginView
from django.forms import Form
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from core.accounts import forms, queries
from core.accounts.services import sign_ins, tokens
from core.accounts.services.users import add_first_administrator, change_preferences, needs_administrator, setup_key
from core.pages.access import Request
from core.pages.actions import action_page, posted
from core.pages.edits import edit_page
from core.pages.repeats import SecretPage


class SignIn(LoginView):
    template_name = "core/sign_in.html"
    form_class = forms.SignInForm
    extra_context = {"needs_administrator": needs_administrator}

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        # A part of a page was asked for after the sign-in ran out: reload the whole of it.
        if request.headers.get("HX-Request"):
            return HttpResponseClientRefresh()
        return super().get(request, *args, **kwargs)


@login_not_required
def set_up(request: HttpRequest, key: str) -> HttpResponse:
    if not needs_administrator() or not constant_time_compare(key, setup_key()):
        raise Http404

    def perform(username: str, password: str, repeated: None) -> None:
        administrator = add_first_administrator(username=username, password=password)
        login(request, administrator, backend="django.contrib.auth.backends.ModelBackend")

    return action_page(
        request, forms.FirstAdministratorForm(posted(request)), perform, back="home", template="core/set_up.html"
    )


def user_detail(request: Request, pk: int) -> HttpResponse:
    person = get_object_or_404(queries.users(request.user), pk=pk)
    context = {
        "person": person,
        "tokens": queries.tokens(request.user).filter(user=person),
        "paused_until": sign_ins.paused_until(person),
        "sends_mail": settings.SHAFTBOOK_SENDS_MAIL,
    }
    return render(request, "core/user.html", context)


def edit_preferences(request: Request, pk: int) -> HttpResponse:
    person = get_object_or_404(queries.users(request.user), pk=pk)
    return edit_page(
        request,
        person,
        lambda data, person: forms.PreferencesForm(
            data, initial=vars(person) | {"alerts": person.wants_alerts}, request=request, person=person
        ),
        partial(change_preferences, request.user, person),
        title=_("Preferences of %s") % person,
        submit=_("Save"),
        done=_("Saved."),
        back=person,
        template="core/preferences.html",
        sends_mail=settings.SHAFTBOOK_SENDS_MAIL,
    )


def issue_token(request: Request, pk: int) -> HttpResponse:
    person = get_object_or_404(queries.users(request.user), pk=pk)
    form = forms.TokenForm(posted(request))
    if form.is_valid():
        # Shown on this response only, so that the secret passes through no cookie or session.
        token, secret = tokens.issue_token(request.user, person, form.cleaned_data["name"])
        instead = _("The token cannot be shown again. If you have not copied it, revoke it and issue another.")
        return SecretPage(request, "core/token.html", {"token": token, "secret": secret}, back=person, instead=instead)
    context = {
        "title": _("New API token for %s") % person,
        "submit": _("Issue token"),
        "back": person.get_absolute_url(),
    }
    return render(request, "action.html", context | {"form": form})


@require_POST
def revoke_token(request: Request, pk: int) -> HttpResponse:
    token = get_object_or_404(queries.tokens(request.user), pk=pk)
    tokens.revoke_token(request.user, token)
    messages.success(request, _("The token is revoked."))
    return redirect(token.user)


def revoke_all_tokens(request: Request, pk: int) -> HttpResponse:
    person = get_object_or_404(queries.users(request.user), pk=pk)
    return action_page(
        request,
        Form(posted(request)),
        partial(tokens.revoke_all_tokens, request.user, person),
        title=_("Revoke all tokens of %s") % person,
        intro=_("Every program that uses one of them stops working until it has a new one."),
        submit=_("Revoke all"),
        danger=True,
        done=_("The tokens are revoked."),
        back=person,
    )
