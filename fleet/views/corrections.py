from collections.abc import Callable
from typing import Any, TypeVar

from django.db.models import Model, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from core.pages.access import Request
from core.pages.actions import action_page, posted
from fleet.forms.readings import VoidForm
from fleet.models import Reading
from fleet.services.corrections import require_corrector

M = TypeVar("M", bound=Model)


def to_correct(request: Request, visible: QuerySet[M], pk: int) -> M:
    record = get_object_or_404(visible, pk=pk)
    require_corrector(request.user, record)
    return record


def void_with_reading_page(
    request: Request, record: object, reading: Reading | None, void: Callable[..., Any], intro: str, *, back: Any
) -> HttpResponse:
    """Asks for the reason and about the reading, and calls `void(record, reason=…, void_reading=…)`."""
    return action_page(
        request,
        VoidForm(posted(request), reading),
        lambda **values: void(record, **values),
        title=_("Void %s") % record,
        intro=intro,
        submit=_("Void"),
        danger=True,
        done=_("It is voided."),
        back=back,
    )
