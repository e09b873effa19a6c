from typing import Any

import django_filters
from django import forms
from django.db.models import QuerySet
from django.utils.choices import CallableChoiceIterator
from django.utils.translation import gettext_lazy as _

from core.accounts.permissions import Permission, may
from core.models import AuditEntry, User
from core.pages.filters import SearchFilter, since_filter, until_filter


def audit_entries(user: User) -> QuerySet[AuditEntry]:
    return AuditEntry.objects.all() if may(user, Permission.ADMINISTER) else AuditEntry.objects.none()


def _audited_filter(label: Any, field: str) -> django_filters.CharFilter:
    """A choice among the values in the log, which are looked up only when the form is shown."""

    def choices() -> list[tuple[str, Any]]:
        found = AuditEntry.objects.order_by(field).values_list(field, flat=True).distinct()
        return [("", _("All")), *((value, value) for value in found)]

    return django_filters.CharFilter(label=label, widget=forms.Select(choices=CallableChoiceIterator(choices)))


class AuditFilter(django_filters.FilterSet):
    q = SearchFilter("actor", "action", "subject_type", "subject")
    actor = _audited_filter(_("Who"), "actor")
    action = _audited_filter(_("Action"), "action")
    subject_type = _audited_filter(_("Kind"), "subject_type")
    subject_id = django_filters.CharFilter(label=_("Record"), widget=forms.HiddenInput)
    since = since_filter("at__date")
    until = until_filter("at__date")

    class Meta:
        model = AuditEntry
        fields: list[str] = []
