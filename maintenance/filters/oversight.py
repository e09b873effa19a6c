from datetime import date

import django_filters
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.filters import KeyFilter, SearchFilter, choice_filter, since_filter, until_filter
from core.forms import DateInput
from fleet.filters import OperatorFilter, SelectionFilter, depot_filter, duty_class_filter
from maintenance.models.reports import ReportKind
from maintenance.rules.compliance import Standing


class StandingFilter(django_filters.FilterSet):
    q = SearchFilter("key", "registration")
    standing = choice_filter(_("Standing"), Standing.choices)
    depot = depot_filter("depot")
    operator = OperatorFilter()
    duty_class = duty_class_filter()


class _OnVehiclesFilter(django_filters.FilterSet):
    q = SearchFilter("vehicle__key", "vehicle__registration")
    depot = depot_filter("vehicle__depot")
    operator = OperatorFilter("vehicle__operator")
    duty_class = duty_class_filter("vehicle__duty_class")


class PastStandingFilter(_OnVehiclesFilter):
    day = django_filters.DateFilter(label=_("End of month"), widget=DateInput)
    standing = choice_filter(_("Standing"), Standing.choices)


class WornShaftFilter(_OnVehiclesFilter):
    q = SearchFilter("vehicle__key", "vehicle__registration", "shaft__key")


class FormerRuleFilter(django_filters.FilterSet):
    q = SearchFilter("vehicle__key", "shaft__key")
    since = since_filter("until")
    until = until_filter("until")


def _is_past(day: date) -> None:
    if day > timezone.localdate():
        raise ValidationError(_("That day is in the future."))


class ReliabilityFilter(SelectionFilter):
    since = django_filters.DateFilter(label=_("From"), widget=DateInput, validators=[_is_past])


class ReportFilter(django_filters.FilterSet):
    q = SearchFilter("subject", "made_by")
    kind = choice_filter(_("Report"), ReportKind.choices)
    since = since_filter("made_at__date")
    until = until_filter("made_at__date")


class ReportApiFilter(ReportFilter):
    vehicle = KeyFilter("vehicle__key")
    serial = KeyFilter("shaft__key")
    job = django_filters.UUIDFilter("job")
