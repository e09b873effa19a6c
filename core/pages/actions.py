"""Pages that hand a form to a service, and show the service's refusals on the form."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db import transaction
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render, resolve_url
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _

from core.pages import unsent
from core.pages.forms import ReasonForm
from core.validation import messages_by_field

REFUSAL = "refusal"
"""The tag of a message which says that nothing was done."""


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


def way_back(request: HttpRequest, default: Any) -> str:
    """The page that sent the user here with `?next=`, or else `default`."""
    wanted = request.GET.get("next", "")
    is_ours = wanted.startswith("/") and url_has_allowed_host_and_scheme(wanted, allowed_hosts=None)
    return wanted if is_ours else resolve_url(default)


def action_page(
    request: HttpRequest,
    form: BaseForm,
    perform: Callable[..., Any],
    *,
    back: Any,
    done: str = "",
    open_result: bool = False,
    template: str = "action.html",
    **context: Any,
) -> HttpResponse:
    """Call `perform` with the form's values, then go back or, with `open_result`, to what it returns.

    The template takes `title`, `submit`, and optionally `intro` and `danger`.
    """
    back = way_back(request, back)
    if form.is_valid():
        with refusals_on(form), transaction.atomic():
            result = perform(**form.cleaned_data)
        if not form.errors:
            if done:
                messages.success(request, done)
            return redirect(result if open_result else back)
    unsent.fill_in(request, form)
    return render(request, template, {"form": form, "back": back, **context})


@contextmanager
def refusals_on(form: BaseForm) -> Iterator[None]:
    try:
        yield
    except ValidationError as error:
        for field, texts in messages_by_field(error).items():
            for text in texts:
                form.add_error(field if field in form.fields else None, text)


@contextmanager
def refusals_as_messages(request: HttpRequest) -> Iterator[None]:
    """For a button, which has no form to show a refusal on."""
    try:
        yield
    except ValidationError as error:
        messages.error(request, " ".join(error.messages), extra_tags=REFUSAL)


def void_page(request: HttpRequest, record: object, void: Callable[..., Any], intro: str, *, back: Any) -> HttpResponse:
    """Asks for the reason, and calls `void(record, reason=…)`."""
    return action_page(
        request,
        ReasonForm(posted(request)),
        partial(void, record),
        title=_("Void %s") % record,
        intro=intro,
        submit=_("Void"),
        danger=True,
        done=_("It is voided."),
        back=back,
    )
