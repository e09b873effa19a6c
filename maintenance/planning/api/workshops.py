"""A workshop's hours and closed days, what did not fit into them, and its calendar feeds."""

from typing import Any, cast

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from catalog.choices import ServiceKind
from core.accounts.permissions import Permission
from core.api.base import ChoiceField, Endpoint, Input, ModelSerializer, no_content
from core.api.idempotency import SecretResponse
from core.api.preconditions import ConditionalPatch
from core.models import User
from fleet.api.base import depot_field, vehicle_field
from fleet.services.depots import own_depot
from maintenance.models.planning import WORKSHOP_FIELDS, CalendarFeed, ClosedDays, Shortfall, Workshop
from maintenance.orders.api.fields import technician_field
from maintenance.planning.filters import ClosedDaysFilter, ShortfallFilter
from maintenance.planning.ical import feed_address
from maintenance.planning.queries import closed_days, feeds, shortfalls, workshop_of
from maintenance.planning.services import workshops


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


class CalendarFeedSerializer(ModelSerializer[CalendarFeed]):
    owner = serializers.CharField(source="owner.username", read_only=True)
    depot = depot_field(required=False, allow_null=True)
    technician = technician_field(required=False, allow_null=True)

    class Meta:
        model = CalendarFeed
        fields = ["id", "owner", "depot", "technician", "created_at"]


class IssuedCalendarFeedSerializer(CalendarFeedSerializer):
    url = serializers.URLField(read_only=True)

    class Meta(CalendarFeedSerializer.Meta):
        fields = [*CalendarFeedSerializer.Meta.fields, "url"]


class CalendarFeeds(Endpoint[CalendarFeed]):
    """Private iCalendar feeds of a depot's or a technician's orders. The address is given once, and never again."""

    serializer_class = CalendarFeedSerializer
    writes = Permission.VIEW

    def visible(self) -> QuerySet[CalendarFeed]:
        return feeds(self.user)

    @extend_schema(responses={201: IssuedCalendarFeedSerializer})
    def create(self, request: Request) -> Response:
        feed, secret = workshops.issue_feed(self.user, **self.given())
        answer = {**self.get_serializer(feed).data, "url": feed_address(request, secret)}
        return SecretResponse(answer, status.HTTP_201_CREATED)

    def destroy(self, request: Request, pk: str) -> Response:
        workshops.revoke_feed(self.user, self.get_object())
        return no_content()
