from http import HTTPStatus
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from core.accounts import forms, queries
from core.accounts.permissions import Permission
from core.accounts.services import password_resets, sign_ins, users
from core.pages.access import Request, refuse, requires
from core.pages.actions import action_page, posted, refusals_on
from core.pages.repeats import SecretPage


def change_password(request: Request) -> HttpResponse:
    def perform(password: str, current: str, repeated: None) -> None:
        users.set_password(request.user, request.user, password)
        update_session_auth_hash(request, request.user)

    form = forms.ChangePasswordForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            sign_ins.check_own_password(request, request.user, form.cleaned_data["current"])
    return action_page(
        request,
        form,
        perform,
        title=_("Change your password"),
        submit=_("Change password"),
        done=_("Your password is changed."),
        back=request.user,
    )


@requires(Permission.ADMINISTER)
def reset_password(request: Request, pk: int) -> HttpResponse:
    person = get_object_or_404(queries.users(request.user), pk=pk)
    context = {"title": _("New password for %s") % person, "person": person}
    if request.method == "POST":
        password = users.reset_password(request.user, person)
        update_session_auth_hash(request, person)
        context["password"] = password
        instead = _("The new password cannot be shown again. If you have not noted it, reset it once more.")
        return SecretPage(request, "core/password_given.html", context, back=person, instead=instead)
    intro = _("The present password stops working, and the user is signed out everywhere. API tokens go on working.")
    context |= {"intro": intro, "submit": _("Make a new password"), "back": person.get_absolute_url()}
    return render(request, "action.html", context | {"form": ""})


@require_POST
@requires(Permission.ADMINISTER)
def unlock(request: Request, pk: int) -> HttpResponse:
    person = get_object_or_404(queries.users(request.user), pk=pk)
    sign_ins.unlock(request.user, person)
    messages.success(request, _("%s can try again now.") % person)
    return redirect(person)


@login_not_required
def forgotten(request: HttpRequest) -> HttpResponse:
    template = "core/password_forgotten.html"
    if not password_resets.is_offered():
        return render(request, template)
    done = _("If that user has a mail address here, a link is on its way. It works for an hour.")
    form = forms.ForgottenPasswordForm(posted(request))
    return action_page(request, form, password_resets.ask_for_link, back="sign-in", done=done, template=template)


@login_not_required
@never_cache
def follow_link(request: HttpRequest, pk: int, key: str) -> HttpResponse:
    template = "core/password_link.html"
    person = password_resets.holder_of(pk, key)
    if not person:
        return render(request, template, status=HTTPStatus.NOT_FOUND)
    return action_page(
        request,
        forms.NewPasswordForm(posted(request)),
        lambda password, repeated: password_resets.use_link(pk, key, password),
        back="sign-in",
        done=_("Your password is changed. Sign in with it."),
        template=template,
        person=person,
    )


def too_many_tries(request: HttpRequest, response: HttpResponse, credentials: dict[str, Any]) -> HttpResponse:
    """What django-axes answers with. It is the same whether or not there is such a user."""
    seconds = int(settings.AXES_COOLOFF_TIME.total_seconds())
    detail = _("Wait %s minutes, or ask an administrator to unlock this user name.") % (seconds // 60)
    answer = refuse(request, HTTPStatus.TOO_MANY_REQUESTS, _("Too many wrong passwords"), detail)
    answer["Retry-After"] = seconds
    return answer
