import django_filters
from django.utils.translation import gettext_lazy as _

from core.pages.filters import SearchFilter, choice_filter
from maintenance.models.mail import LetterKind, LetterStatus


class LetterFilter(django_filters.FilterSet):
    q = SearchFilter("user__username", "user__email")
    kind = choice_filter(_("Mail"), LetterKind.choices)
    status = choice_filter(_("Status"), LetterStatus.choices)
