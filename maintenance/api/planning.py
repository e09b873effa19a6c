"""A workshop's hours and closed days, and what did not fit into them."""

from typing import Any, cast

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from catalog.choices import ServiceKind
from core.api.base import ChoiceField, Endpoint, Input, ModelSerializer, NameField, no_content
from core.api.preconditions import ConditionalPatch
from core.models import User
from core.permissions import Permission
from fleet.api.fields import depot_field, vehicle_field
from fleet.services.depots import own_depot
from maintenance.filters.planning import ClosedDaysFilter, ShortfallFilter
from maintenance.models.planning import WORKSHOP_FIELDS, ClosedDays, Shortfall, Workshop
from maintenance.queries.shortfalls import shortfalls
from maintenance.queries.workshops import closed_days, technician_by_name, workshop_of
from maintenance.services import workshops


def technician_field(**options: Any) -> NameField:
    return NameField(technician_by_name, "username", help_text="The technician's user name.", **options)


class WorkshopQuery(Input):
    """Without a depot: your only one or, if you are limited to none, the workshop of the vehicles that have none."""

    depot = depot_field(required=False)


class OfWorkshop(APIView):
    reads = Permission.VIEW

    @property
    def user(self) -> User:
        return cast(User, self.request.user)

    def asked(self, serializer: type[WorkshopQuery] = WorkshopQuery) -> tuple[Workshop, dict[str, Any]]:
        """The workshop that the query string names, and its other values."""
        query = serializer(data=self.request.query_params, context={"request": self.request})
        query.is_valid(raise_exception=True)
        values = dict(query.validated_data)
        return workshop_of(own_depot(self.user, values.pop("depot", None))), values


class WorkshopSerializer(ModelSerializer[Workshop]):
    depot = depot_field(read_only=True, allow_null=True)

    class Meta:
        model = Workshop
        fields = ["depot", *WORKSHOP_FIELDS]


class WorkshopHours(ConditionalPatch, OfWorkshop):
    writes = Permission.PLAN

    def get_object(self) -> Workshop:
        return self.asked()[0]

    @extend_schema(parameters=[WorkshopQuery], responses=WorkshopSerializer)
    def get(self, request: Request) -> Response:
        """The hours of each weekday, and the standard times: per shaft for a task, per order for a repair."""
        return Response(WorkshopSerializer(self.asked()[0]).data)

    @extend_schema(parameters=[WorkshopQuery], request=WorkshopSerializer, responses=WorkshopSerializer)
    def patch(self, request: Request) -> Response:
        """Orders follow the change at the next plan."""
        body = WorkshopSerializer(data=request.data, partial=True)
        body.is_valid(raise_exception=True)
        changed = workshops.change_workshop(self.user, self.asked()[0].depot, **body.validated_data)
        return Response(WorkshopSerializer(changed).data)


class ClosedDaysSerializer(ModelSerializer[ClosedDays]):
    depot = depot_field(required=False, allow_null=True)

    class Meta:
        model = ClosedDays
        fields = ["id", "depot", "first_day", "last_day", "reason"]
        extra_kwargs = {"last_day": {"required": False}}


class Closures(Endpoint[ClosedDays]):
    """Days on which a workshop is closed."""

    serializer_class = ClosedDaysSerializer
    filterset_class = ClosedDaysFilter
    writes = Permission.PLAN

    def visible(self) -> QuerySet[ClosedDays]:
        return closed_days(self.user)

    def create(self, request: Request) -> Response:
        return self.answer(workshops.close_days(self.user, **self.given()), created=True)

    def destroy(self, request: Request, pk: str) -> Response:
        workshops.reopen_days(self.user, self.get_object())
        return no_content()


class ShortfallSerializer(ModelSerializer[Shortfall]):
    vehicle = vehicle_field()
    kinds = serializers.ListField(child=ChoiceField(ServiceKind.choices))

    class Meta:
        model = Shortfall
        fields = ["id", "vehicle", "kinds", "limit", "hours", "missing_hours", "order", "planned_for"]


class Shortfalls(Endpoint[Shortfall]):
    """Visits for which the last plan found no room in time. One with an `order` is late, or overfills its day."""

    serializer_class = ShortfallSerializer
    filterset_class = ShortfallFilter

    def visible(self) -> QuerySet[Shortfall]:
        return shortfalls(self.user)
