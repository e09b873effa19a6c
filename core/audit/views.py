from typing import Any

from django.http import HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.accounts.permissions import Permission
from core.audit import queries
from core.audit.queries import AuditFilter
from core.models import AuditEntry
from core.pages.access import Request, requires
from core.pages.cells import Link
from core.pages.lists import Column, list_page
from core.units import text


def _history(entry: AuditEntry) -> Link:
    """A link to all that was done to the same record."""
    query = {"subject_type": entry.subject_type, "subject_id": entry.subject_id}
    return Link(_("History"), reverse("audit", query=query))


def _details(entry: AuditEntry) -> str:
    return "; ".join(_detail(name.split("_"), value) for name, value in entry.details.items())


def _detail(name: list[str], value: Any) -> str:
    """One detail in words. A distance loses the km in its name, and is shown in the reader's unit."""
    label = " ".join(word for word in name if word != "km") or _("distance")
    return f"{label}: {_words(value, is_distance='km' in name)}"


def _words(value: Any, *, is_distance: bool) -> str:
    if isinstance(value, dict) and value.keys() == {"from", "to"}:
        return " → ".join(_words(value[end], is_distance=is_distance) for end in ("from", "to"))
    if isinstance(value, dict):
        value = ", ".join(f"{name} {_nested(item)}" for name, item in value.items())
    if isinstance(value, list):
        value = ", ".join(map(_nested, value))
    if value in (None, ""):
        return "–"
    if is_distance and isinstance(value, int | float):
        return text.quantity(value, "km", digits=2)
    return text.restated(str(value))


def _nested(value: Any) -> str:
    return f"({_words(value, is_distance=False)})" if isinstance(value, dict | list) else str(value)


COLUMNS = [
    Column(gettext_lazy("When"), "at", sort="at"),
    Column(gettext_lazy("Who"), "actor", sort="actor"),
    Column(gettext_lazy("Action"), "action", sort="action"),
    Column(gettext_lazy("Kind"), "subject_type", sort="subject_type"),
    Column(gettext_lazy("Record"), lambda entry: text.restated(entry.subject), sort="subject"),
    Column(gettext_lazy("Details"), _details),
    Column("", _history),
]


@requires(Permission.ADMINISTER)
def audit_log(request: Request) -> HttpResponseBase:
    return list_page(
        request,
        queries.audit_entries(request.user),
        COLUMNS,
        AuditFilter,
        title=_("Audit log"),
        template="core/audit.html",
    )
