from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.accounts.permissions import Permission
from core.api.base import ApiFigureField, ChoiceField, Endpoint, Input, ModelSerializer
from fleet.api.base import meter_field, vehicle_field
from fleet.choices import Greasing, Position
from maintenance.models import WorkOrder
from maintenance.orders import queries
from maintenance.orders.queries.conversions import conversion_items
from maintenance.orders.services import conversions


class ConversionItemSerializer(Input):
    position = serializers.CharField(source="step.position")
    piece = serializers.IntegerField(source="step.piece")
    action = serializers.CharField(source="step.action", help_text="keep, modify, new or remove.")
    product = serializers.CharField(source="step.shaft.product")
    service_rpm = serializers.FloatField(source="step.run.rpm", help_text="For its balance check.")
    shaft = serializers.IntegerField(source="shaft.pk", allow_null=True)
    balance_check = serializers.IntegerField(source="balance.pk", allow_null=True)
    outstanding = serializers.CharField(help_text="Empty once nothing stands in the way of completing the order.")


class ConversionOrderSerializer(ModelSerializer[WorkOrder]):
    vehicle = vehicle_field()
    items = serializers.SerializerMethodField()

    class Meta:
        model = WorkOrder
        fields = ["id", "number", "vehicle", "conversion", "status", "items"]

    @extend_schema_field(ConversionItemSerializer(many=True))
    def get_items(self, order: WorkOrder) -> Any:
        return ConversionItemSerializer(conversion_items(order), many=True).data


class PartInput(Input):
    position = ChoiceField(Position.choices)
    piece = serializers.IntegerField(default=1)
    serial = serializers.CharField(max_length=60)
    length_mm = ApiFigureField(help_text="As measured: compressed, from flange to flange.")
    altered = serializers.BooleanField(default=False, help_text="It is the old shaft, back from the shop.")
    greasing = ChoiceField(Greasing.choices, required=False)
    ready_on = serializers.DateField(required=False, help_text="When it was altered, or a new one came. Else today.")


class ConversionDoneInput(Input):
    done_on = serializers.DateField()
    odometer_km = meter_field()
    hours = meter_field()
    done_by = serializers.CharField(max_length=150, required=False, allow_blank=True)
    findings = serializers.CharField(max_length=5000, required=False, allow_blank=True)


class ConversionOrders(Endpoint[WorkOrder]):
    """The work orders of conversions, by the same ids. Start, move and print them as any other."""

    serializer_class = ConversionOrderSerializer
    filterset_fields = ["status"]
    writes = Permission.RECORD_WORK

    def visible(self) -> QuerySet[WorkOrder]:
        orders = queries.orders(self.user).exclude(conversion=None)
        return orders.select_related("conversion__before", "conversion__after")

    @extend_schema(request=PartInput)
    @action(["post"], detail=True)
    def parts(self, request: Request, pk: str) -> Response:
        """Name the shaft for a place. It then needs a passed balance check. Naming again corrects it."""
        order = self.get_object()
        conversions.name_shaft(self.user, order, **self.given(PartInput))
        return self.answer(order)

    @extend_schema(request=ConversionDoneInput)
    @action(["post"], detail=True)
    def complete(self, request: Request, pk: str) -> Response:
        """The shafts and the new revision become current, and the vehicle comes back into service."""
        return self.answer(conversions.complete(self.user, self.get_object(), **self.given(ConversionDoneInput)))
