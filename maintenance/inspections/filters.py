from typing import Any

import django_filters
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from core.pages.filters import KeyFilter, SearchFilter, choice_filter, since_filter, until_filter
from fleet import queries as fleet
from fleet.filters import OperatorFilter, depot_filter, duty_class_filter, vehicle_filter
from fleet.queries.selection import Selection
from maintenance.choices import ChecklistKind, DefectState, HoldCause, Incident, Outcome, Severity
from maintenance.inspections.queries import defects_within, still_open
from maintenance.models import Defect, Inspection


class InspectionSearch(SearchFilter):
    def matches(self, value: str) -> Q:
        return super().matches(value) | Q(pk=Inspection.id_of(value) or 0)


class InspectionFilter(django_filters.FilterSet):
    q = InspectionSearch("vehicle__key", "shaft__key", "technician")
    kind = choice_filter(_("Work"), ChecklistKind.choices, method="by_kind")
    outcome = choice_filter(_("Result"), Outcome.choices)
    depot = depot_filter("vehicle__depot")
    since = since_filter("date")
    until = until_filter("date")

    def by_kind(self, inspections: QuerySet[Inspection], name: str, kind: str) -> QuerySet[Inspection]:
        return inspections.filter(kinds__icontains=f'"{kind}"')


class DefectSearch(SearchFilter):
    """Another depot's defect is found by its shaft only."""

    def matches(self, value: str) -> Q:
        ours = super().matches(value) | Q(inspection=Inspection.id_of(value) or 0)
        return SearchFilter("inspection__shaft__key").matches(value) | (Q(is_ours=True) & ours)


class DefectFilter(django_filters.FilterSet):
    q = DefectSearch("inspection__vehicle__key", "description")
    state = choice_filter(_("State"), [("open", _("Not closed")), *DefectState.choices[1:]], method="by_state")
    severity = choice_filter(_("Severity"), Severity.choices)
    depot = depot_filter("depot", method="by_selection")
    operator = OperatorFilter(method="by_selection")
    duty_class = duty_class_filter(method="by_selection")

    def by_selection(self, defects: QuerySet[Defect], name: str, value: Any) -> QuerySet[Defect]:
        return defects_within(defects, Selection(**{name: value}))

    def by_state(self, defects: QuerySet[Defect], name: str, state: str) -> QuerySet[Defect]:
        if state == DefectState.CLOSED:
            return defects.exclude(closed_on=None)
        if state == DefectState.DEFERRED:
            defects = defects.filter(deferred_until__gte=fleet.local_today("inspection__vehicle__depot"))
        return still_open(defects)


class OutOfServiceFilter(django_filters.FilterSet):
    q = SearchFilter("key", "registration")
    depot = depot_filter("depot")
    operator = OperatorFilter()
    duty_class = duty_class_filter()


class HoldFilter(django_filters.FilterSet):
    vehicle = vehicle_filter()
    depot = depot_filter("vehicle__depot")
    operator = OperatorFilter("vehicle__operator")
    duty_class = duty_class_filter("vehicle__duty_class")
    cause = choice_filter(_("Cause"), HoldCause.choices)


class EventFilter(django_filters.FilterSet):
    vehicle = vehicle_filter()
    kind = choice_filter(_("Event"), Incident.choices)
    since = since_filter("date")
    until = until_filter("date")


class ShaftRecordFilter(django_filters.FilterSet):
    serial = KeyFilter("shaft__key")
    since = since_filter("date")
    until = until_filter("date")
