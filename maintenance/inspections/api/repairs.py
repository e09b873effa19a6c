from typing import TypeVar

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from catalog.rules.balance import UNITS
from core.accounts.permissions import Permission
from core.api.base import ApiFigureField, ChoiceField, Endpoint, IdField, Input, ModelSerializer, ReasonInput
from fleet import queries as fleet
from fleet.api.base import OPTIONAL, to_correct
from maintenance.choices import Purpose
from maintenance.inspections import queries
from maintenance.inspections.filters import ShaftRecordFilter
from maintenance.inspections.services import repairs
from maintenance.models import BalanceCheck, Repair

Record = TypeVar("Record", Repair, BalanceCheck)


class _ShaftRecords(Endpoint[Record]):
    filterset_class = ShaftRecordFilter
    writes = Permission.RECORD_WORK

    @extend_schema(request=ReasonInput)
    @action(["post"], detail=True)
    def void(self, request: Request, pk: str) -> Response:
        """It stays on record, and no longer counts."""
        record = to_correct(self)
        repairs.void_repair_record(self.user, record, **self.given(ReasonInput))
        return self.answer(record)


class RepairSerializer(ModelSerializer[Repair]):
    shaft = IdField(fleet.shafts)

    class Meta:
        model = Repair
        read_only_fields = ["signed_by", "voided_at", "void_reason", "replaces"]
        fields = ["id", "shaft", "date", "shop", "description", *read_only_fields]


class RepairCorrectionInput(ReasonInput):
    """What is left out stays as it was."""

    date = serializers.DateField(required=False)
    shop = serializers.CharField(required=False, max_length=150)
    description = serializers.CharField(required=False, max_length=2000)


class Repairs(_ShaftRecords[Repair]):
    """Repairs and changes of length. The shaft must then pass a check after balancing."""

    serializer_class = RepairSerializer

    def visible(self) -> QuerySet[Repair]:
        return queries.repairs(self.user)

    def create(self, request: Request) -> Response:
        return self.answer(repairs.record_repair(self.user, **self.given()), created=True)

    @extend_schema(request=RepairCorrectionInput, responses={201: RepairSerializer})
    @action(["post"], detail=True)
    def correct(self, request: Request, pk: str) -> Response:
        """Void it, and answer with the repair that replaces it."""
        corrected = repairs.correct_repair(self.user, to_correct(self), **self.given(RepairCorrectionInput))
        return self.answer(corrected, created=True)


class BalanceCheckSerializer(ModelSerializer[BalanceCheck]):
    residual_g = serializers.ListField(child=serializers.FloatField())

    class Meta:
        model = BalanceCheck
        fields = [
            *("id", "shaft", "date", "purpose", "shop", "rpm", "service_rpm", "mass_kg", "mass_source", "tube_mm"),
            *("residual_g", "limit_g", "grade", "source", "outcome", "notes", "signed_by", "voided_at", "void_reason"),
        ]


class BalanceCheckInput(Input):
    shaft = IdField(fleet.shafts)
    date = serializers.DateField()
    purpose = ChoiceField(Purpose.choices)
    rpm = ApiFigureField(help_text="The machine's speed.")
    service_rpm = ApiFigureField(help_text="The shaft's top speed in service.")
    residuals = serializers.ListField(child=ApiFigureField(), help_text="One for each plane, in `unit`.")
    unit = ChoiceField(UNITS, default="g")
    mass_kg = ApiFigureField(help_text="If it was weighed.", **OPTIONAL)
    length_mm = ApiFigureField(help_text="Otherwise its compressed length, for the catalogue's mass.", **OPTIONAL)
    tube_mm = ApiFigureField(help_text="By default the catalogue's.", **OPTIONAL)
    shop = serializers.CharField(required=False, allow_blank=True, max_length=150)
    notes = serializers.CharField(required=False, allow_blank=True, max_length=2000)
    confirmed = serializers.BooleanField(required=False, help_text="Takes a figure that is far out of range.")


class BalanceChecks(_ShaftRecords[BalanceCheck]):
    """Balance checks, judged by the grade of the shaft's maker."""

    serializer_class = BalanceCheckSerializer

    def visible(self) -> QuerySet[BalanceCheck]:
        return queries.balance_checks(self.user)

    @extend_schema(request=BalanceCheckInput)
    def create(self, request: Request) -> Response:
        return self.answer(repairs.record_balance_check(self.user, **self.given(BalanceCheckInput)), created=True)
