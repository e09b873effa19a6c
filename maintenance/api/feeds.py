from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.base import Endpoint, ModelSerializer, no_content
from core.api.idempotency import SecretResponse
from core.permissions import Permission
from fleet.api.fields import depot_field
from maintenance.api.planning import technician_field
from maintenance.models.planning import CalendarFeed
from maintenance.queries.feeds import feeds
from maintenance.services.feeds import issue_feed, revoke_feed
from maintenance.views.feeds import feed_address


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
        feed, secret = issue_feed(self.user, **self.given())
        answer = {**self.get_serializer(feed).data, "url": feed_address(request, secret)}
        return SecretResponse(answer, status.HTTP_201_CREATED)

    def destroy(self, request: Request, pk: str) -> Response:
        revoke_feed(self.user, self.get_object())
        return no_content()
