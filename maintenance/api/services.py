from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.base import Endpoint, IdField, ModelSerializer, NameField, ReasonInput, no_content
from core.permissions import Permission
from fleet import queries as fleet
from fleet.api.fields import OPTIONAL, meter_field, vehicle_field
from maintenance import queries
from maintenance.filters.schedule import OverrideFilter, ServiceFilter
from maintenance.models import IntervalOverride, Service
from maintenance.services import overrides, work


class ServiceSerializer(ModelSerializer[Service]):
    serial = NameField(fleet.shaft_by_serial, "serial", source="shaft", **OPTIONAL)
    vehicle = vehicle_field(**OPTIONAL)
    odometer_km = meter_field()
    hours = meter_field()

    class Meta:
        model = Service
        read_only_fields = ["reading", "inspection", "is_starting_point", "voided_at", "void_reason"]
        fields = [
            "id",
            "kind",
            "date",
            "serial",
            "vehicle",
            "position",
            "piece",
            "odometer_km",
            "hours",
            "notes",
            *read_only_fields,
        ]


class Services(Endpoint[Service]):
    """Work that was done. Without `serial` it applies to the shaft at `position`, or else to all then fitted."""

    serializer_class = ServiceSerializer
    filterset_class = ServiceFilter
    writes = Permission.RECORD_WORK

    def visible(self) -> QuerySet[Service]:
        return queries.services(self.user)

    @extend_schema(responses={200: ServiceSerializer, 201: ServiceSerializer})
    def create(self, request: Request) -> Response:
        """The same work on the same day is recorded once; a repeat gets 200."""
        service, is_new = work.record_service(self.user, **self.given())
        return self.answer(service, created=is_new)

    @extend_schema(request=ReasonInput)
    @action(["post"], detail=True, writes=Permission.CORRECT_HISTORY)
    def void(self, request: Request, pk: str) -> Response:
        """The service stays on record, and no longer counts."""
        return self.answer(work.void_service(self.user, self.get_object(), **self.given(ReasonInput)))


class OverrideSerializer(ModelSerializer[IntervalOverride]):
    vehicle = vehicle_field(**OPTIONAL)
    shaft = IdField(fleet.shafts, **OPTIONAL)

    class Meta:
        model = IntervalOverride
        fields = ["id", "kind", "duty_class", "vehicle", "shaft", "km", "months", "hours", "reason"]


class Overrides(Endpoint[IntervalOverride]):
    """Intervals set for one duty class, vehicle or shaft. A new one replaces that of the same task and subject."""

    serializer_class = OverrideSerializer
    filterset_class = OverrideFilter
    writes = Permission.OVERRIDE_INTERVALS

    def visible(self) -> QuerySet[IntervalOverride]:
        return queries.overrides(self.user)

    def create(self, request: Request) -> Response:
        return self.answer(overrides.set_override(self.user, **self.given()), created=True)

    def destroy(self, request: Request, pk: str) -> Response:
        overrides.withdraw_override(self.user, self.get_object())
        return no_content()
