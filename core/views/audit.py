from typing import Any

from django.http import HttpResponseBase
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core import queries
from core.filters import AuditFilter
from core.models import AuditEntry
from core.pages.access import Request, requires
from core.pages.lists import Column, list_page
from core.permissions import Permission


def _details(entry: AuditEntry) -> str:
    return "; ".join(f"{name.replace('_', ' ')}: {_words(value)}" for name, value in entry.details.items())


def _words(value: Any) -> str:
    if isinstance(value, dict):
        return f"{_words(value['from'])} → {_words(value['to'])}"
    if isinstance(value, list):
        value = ", ".join(value)
    return "–" if value in (None, "") else str(value)


COLUMNS = [
    Column(gettext_lazy("When"), "at", sort="at"),
    Column(gettext_lazy("Who"), "actor", sort="actor"),
    Column(gettext_lazy("Action"), "action", sort="action"),
    Column(gettext_lazy("Kind"), "subject_type", sort="subject_type"),
    Column(gettext_lazy("Record"), "subject", sort="subject"),
    Column(gettext_lazy("Details"), _details),
]


@requires(Permission.ADMINISTER)
def audit_log(request: Request) -> HttpResponseBase:
    return list_page(
        request, queries.audit_entries(request.user), COLUMNS, AuditFilter, title=_("Audit log"), template="list.html"
    )
