from typing import cast

from django.db.models import QuerySet
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.exceptions import ParseError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from core.accounts.permissions import Permission
from core.api.base import Endpoint, Input, ModelSerializer
from core.models import User
from core.tables.errors import TableError
from fleet import queries
from fleet.api.base import vehicle_field
from fleet.filters import SenderFilter
from fleet.models import Sender
from fleet.services import telematics


class ReceiptSerializer(Input):
    added = serializers.IntegerField(source="tally.added")
    changed = serializers.IntegerField(source="tally.advanced", help_text="Readings of the same day that rose.")
    unknown_vehicles = serializers.ListField(child=serializers.CharField())
    problems = serializers.ListField(child=serializers.CharField(), help_text="The first hundred.")
    held = serializers.ListField(
        child=serializers.CharField(), help_text="Readings of these days that wait for review; the first hundred."
    )
    notes = serializers.ListField(child=serializers.CharField())


class Push(APIView):
    writes = Permission.SEND_READINGS

    @extend_schema(
        request={"application/json": OpenApiTypes.OBJECT, "application/xml": OpenApiTypes.STR},
        responses=ReceiptSerializer,
    )
    def post(self, request: Request) -> Response:
        """Send rFMS vehicle statuses, an ISO 15143-3 snapshot or Traccar positions, as they come.

        Only meters and times are kept. Sending twice changes nothing. Unknown vehicles and bad messages are
        reported, and do not fail the batch.
        """
        # Read as it is: senders label the same content in many ways. A middleware has bounded its size.
        content = request.stream.read() if request.stream else b""
        try:
            receipt = telematics.receive(cast(User, request.user), content)
        except TableError as error:
            raise ParseError(str(error)) from error
        return Response(ReceiptSerializer(receipt).data)


class SenderSerializer(ModelSerializer[Sender]):
    vehicle = vehicle_field(allow_null=True)

    class Meta:
        model = Sender
        fields = ["id", "system", "identifier", "name", "read_on", "odometer_km", "hours", "vehicle", "is_ignored"]


class MatchInput(Input):
    vehicle = vehicle_field(allow_null=True, default=None)
    is_ignored = serializers.BooleanField(default=False)


class Senders(Endpoint[Sender]):
    """Vehicles that telematics reported under names that no vehicle of the fleet has."""

    serializer_class = SenderSerializer
    filterset_class = SenderFilter
    writes = Permission.EDIT_VEHICLES

    def visible(self) -> QuerySet[Sender]:
        return queries.senders(self.user)

    @extend_schema(request=MatchInput)
    @action(["post"], detail=True)
    def match(self, request: Request, pk: str) -> Response:
        """Name its vehicle, or ignore it. With neither, it is unknown again."""
        return self.answer(telematics.match_sender(self.user, self.get_object(), **self.given(MatchInput)))
