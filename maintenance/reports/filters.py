from datetime import date

import django_filters
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.pages.filters import KeyFilter, SearchFilter, choice_filter, since_filter, until_filter
from core.pages.forms import DateInput
from fleet.filters import OperatorFilter, SelectionFilter, depot_filter, duty_class_filter
from maintenance.models.reports import ReportKind
from maintenance.reports.rules.compliance import VehicleStatus


class VehicleStatusFilter(django_filters.FilterSet):
    q = SearchFilter("key", "registration")
    standing = choice_filter(_("Standing"), VehicleStatus.choices)
    depot = depot_filter("depot")
    operator = OperatorFilter()
    duty_class = duty_class_filter()


class _OnVehiclesFilter(django_filters.FilterSet):
    q = SearchFilter("vehicle__key", "vehicle__registration")
    depot = depot_filter("vehicle__depot")
    operator = OperatorFilter("vehicle__operator")
    duty_class = duty_class_filter("vehicle__duty_class")


class PastStatusFilter(_OnVehiclesFilter):
    day = django_filters.DateFilter(label=_("End of month"), widget=DateInput)
    standing = choice_filter(_("Standing"), VehicleStatus.choices)


class WornShaftFilter(_OnVehiclesFilter):
    q = SearchFilter("vehicle__key", "vehicle__registration", "shaft__key")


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
