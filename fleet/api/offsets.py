from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.accounts.permissions import Permission
from core.api.base import ChoiceField, Endpoint, Input, ModelSerializer, no_content
from fleet import queries
from fleet.api.fields import vehicle_field
from fleet.choices import Meter
from fleet.filters import FeedOffsetFilter
from fleet.models import FeedOffset
from fleet.queries.attention import held_readings
from fleet.queries.meters import held_feeds
from fleet.services import offsets


class FeedOffsetSerializer(ModelSerializer[FeedOffset]):
    vehicle = vehicle_field()

    class Meta:
        model = FeedOffset
        fields = ["id", "vehicle", "feed", "meter", "since", "offset"]


class OffsetCorrectionInput(ModelSerializer[FeedOffset]):
    class Meta:
        model = FeedOffset
        fields = ["since", "offset"]


class HeldFeedSerializer(Input):
    vehicle = vehicle_field()
    feed = serializers.CharField(source="offset.feed")
    meter = ChoiceField(Meter.choices)
    since = serializers.DateField(source="offset.since")
    offset = serializers.FloatField(source="offset.value")
    reading = serializers.IntegerField(
        source="reading.pk", help_text="The reading that the feed is too low for. If it is wrong, correct it instead."
    )


class FeedOffsets(Endpoint[FeedOffset]):
    """Feeds that count from their own zero, and what to add to their values, in km or hours."""

    serializer_class = FeedOffsetSerializer
    filterset_class = FeedOffsetFilter
    writes = Permission.RULE_ON_READINGS

    def visible(self) -> QuerySet[FeedOffset]:
        return queries.feed_offsets(self.user)

    def create(self, request: Request) -> Response:
        return self.answer(offsets.add_offset(self.user, **self.given()), created=True)

    @extend_schema(request=OffsetCorrectionInput)
    def partial_update(self, request: Request, pk: str) -> Response:
        values = self.given(OffsetCorrectionInput, partial=True)
        return self.answer(offsets.correct_offset(self.user, self.get_object(), **values))

    def destroy(self, request: Request, pk: str) -> Response:
        offsets.remove_offset(self.user, self.get_object())
        return no_content()

    @extend_schema(responses=HeldFeedSerializer(many=True), filters=False)
    @action(detail=False)
    def suggested(self, request: Request) -> Response:
        """Feeds that are held for being too low, each with the offset that would join it to the other readings."""
        vehicles = queries.vehicles(self.user).filter(pk__in=held_readings(self.user).values("vehicle"))
        page = self.paginator.paginate_queryset(held_feeds(list(vehicles)), request)  # type: ignore
        return self.get_paginated_response(HeldFeedSerializer(page, many=True).data)
