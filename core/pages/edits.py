"""Pages that edit a record. One that has gone stale is refused, and comes back with what was typed."""

import hashlib
from collections.abc import Callable
from datetime import date
from typing import Any, TypeVar, cast

from django import forms
from django.db.models import Model
from django.http import HttpRequest, HttpResponse, QueryDict
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from core.database.stale_edits import check_version, checked_at_save
from core.pages.actions import action_page, posted
from core.units import text
from core.units.distances import BoundDistance

M = TypeVar("M", bound=Model)

SEEN = "seen"


def edit_page(
    request: HttpRequest,
    record: M,
    form_for: Callable[[QueryDict | None, M], forms.BaseForm],
    perform: Callable[..., Any],
    **options: Any,
) -> HttpResponse:
    """An `action_page` whose form starts from `record`. A template that lays out its own fields needs `form.seen`.

    The page carries a digest of each value that it showed, so a change to anything else does not make it stale.
    """
    form = form_for(posted(request), record)
    form.fields[SEEN] = forms.CharField(widget=forms.HiddenInput, required=False, initial=urlencode(_version(form)))

    def save(**values: Any) -> Any:
        seen = QueryDict(values.pop(SEEN))
        if not seen:
            return perform(**values)
        with checked_at_save(record, lambda stored: _check(form, seen, form_for(None, stored))):
            return perform(**values)

    return action_page(request, form, save, **options)


def _check(form: forms.BaseForm, sent: QueryDict, current: forms.BaseForm) -> None:
    """Also readies `form` to be sent again: a field that the user left alone takes the other person's value."""
    stored = _version(current)
    seen = {field.name: sent.get(field.name, _digest(field, None)) for field in current}
    changed = [field for field in current if seen[field.name] != stored[field.name]]
    form.data = data = cast(QueryDict, form.data).copy()
    data[SEEN] = urlencode(stored)
    for field in changed:
        if _digest(field, form.cleaned_data.get(field.name)) == seen[field.name]:
            value = field.value()
            data.setlist(field.html_name, value if isinstance(value, list) else [value])
            if isinstance(field, BoundDistance):
                data[f"{field.html_name}_unit"] = field.unit
    message = _(
        "Nothing was saved, because someone else has changed this meanwhile. It now has %(values)s. "
        "What you typed is kept below: check it, and save again."
    )
    values = "; ".join(f"{field.label}: {_shown(field)}" for field in changed)
    check_version(stored, seen, message=message % {"values": values})


def _version(form: forms.BaseForm) -> dict[str, str]:
    return {field.name: _digest(field, field.initial) for field in form}


def _digest(field: forms.BoundField, value: Any) -> str:
    """The same for an initial value and for a cleaned one that means the same."""
    value = field.field.prepare_value(value)
    if isinstance(field.field, forms.BooleanField):
        value = bool(value)
    elif value in field.field.empty_values:
        value = ""
    elif isinstance(value, list):
        value = sorted(map(str, value))
    elif isinstance(field.field, forms.IntegerField):  # and so a FloatField
        value = float(value)
    return hashlib.sha256(str(value).encode()).hexdigest()[:12]


def _shown(field: forms.BoundField) -> str:
    value = field.value()
    if isinstance(field.field, forms.BooleanField):
        return _("yes") if value else _("no")
    if value in field.field.empty_values:
        return _("empty")
    if isinstance(field.field, forms.ChoiceField):
        value = ", ".join(str(option.choice_label) for option in field if option.data["selected"]) or value
    return f"“{text.day(value) if isinstance(value, date) else value}”"
