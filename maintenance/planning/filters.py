import django_filters

from core.pages.filters import SearchFilter, since_filter, until_filter
from fleet.filters import depot_filter
from maintenance.models.planning import ClosedDays, Shortfall


class ShortfallFilter(django_filters.FilterSet):
    q = SearchFilter("vehicle__key", "vehicle__registration")
    depot = depot_filter("vehicle__depot")

    class Meta:
        model = Shortfall
        fields: list[str] = []


class ClosedDaysFilter(django_filters.FilterSet):
    depot = depot_filter("depot")
    since = since_filter("last_day")
    until = until_filter("first_day")

    class Meta:
        model = ClosedDays
        fields: list[str] = []
