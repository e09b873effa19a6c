"""What maintenance knows of one shaft, under the shaft's own address."""

from typing import Any, cast

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from core.accounts.permissions import Permission
from core.api.base import ChoiceField, IdField, Input
from core.api.idempotency import IdempotentPost
from core.jobs.api import JobSerializer, job_accepted
from core.models import User
from fleet import queries as fleet
from fleet.api.base import vehicle_field
from fleet.choices import Meter
from fleet.models import Shaft
from maintenance.choices import ChecklistKind, Severity
from maintenance.inspections.display import wear_outlook
from maintenance.inspections.queries.checklists import checklist_for
from maintenance.inspections.queries.timeline import timeline_of
from maintenance.inspections.queries.wear import Wear, wear_of
from maintenance.inspections.services.printing import print_labels


class BoundsSerializer(Input):
    least = serializers.FloatField()
    most = serializers.FloatField()
    warn_from = serializers.FloatField(allow_null=True)
    by_speed = serializers.ListField(
        child=serializers.ListField(child=serializers.FloatField()),
        help_text="Speeds, each with what replaces `most` up to it.",
    )


class ChecklistItemSerializer(Input):
    id = serializers.CharField()
    kind = ChoiceField(ChecklistKind.choices)
    text = serializers.CharField()
    how = serializers.CharField(allow_blank=True)
    limit = serializers.CharField()
    source: Any = serializers.CharField()
    severity = ChoiceField(Severity.choices)
    unit = serializers.CharField(allow_blank=True, help_text="Set where a value is measured.")
    bounds = BoundsSerializer(allow_null=True, help_text="Without them, a value needs an answer too.")
    plausible = serializers.ListField(child=serializers.FloatField())
    if_fitted = serializers.BooleanField()
    is_optional = serializers.BooleanField(help_text="It may be answered `na`.")


class ChecklistQuery(Input):
    kind = serializers.ListField(child=ChoiceField(ChecklistKind.choices), allow_empty=False)


class ChapterSerializer(Input):
    day = serializers.DateField()
    what = serializers.CharField()
    vehicle = vehicle_field(allow_null=True)
    details = serializers.CharField(allow_blank=True)
    outcome = serializers.CharField(allow_blank=True)
    voided = serializers.BooleanField()


class WearSerializer(Input):
    limit_mm = serializers.FloatField(source="limit.value")
    meter = ChoiceField(Meter.choices)
    from_new = serializers.BooleanField()
    points = serializers.ListField(child=serializers.ListField(child=serializers.FloatField()), help_text="Run, mm.")
    reached_at = serializers.FloatField(allow_null=True)
    reached_on = serializers.DateField(allow_null=True)
    before_major = serializers.BooleanField()
    outlook = serializers.SerializerMethodField()

    def get_outlook(self, wear: Wear) -> str:
        return wear_outlook(wear)


class LabelsInput(Input):
    vehicles = serializers.ListField(child=vehicle_field(), required=False, help_text="Each with its shafts.")
    shafts = serializers.ListField(child=IdField(fleet.shafts), required=False)


class _OfShaft(APIView):
    reads = Permission.VIEW

    @property
    def user(self) -> User:
        return cast(User, self.request.user)

    def shaft(self) -> Shaft:
        return get_object_or_404(fleet.shafts(self.user), pk=self.kwargs["pk"])


class Checklist(_OfShaft):
    @extend_schema(parameters=[ChecklistQuery], responses=ChecklistItemSerializer(many=True))
    def get(self, request: Request, pk: int) -> Response:
        """The items that apply to this shaft, with its limits. By default those of a minor inspection."""
        shaft = self.shaft()
        query = ChecklistQuery(data={"kind": request.query_params.getlist("kind") or ["minor"]})
        query.is_valid(raise_exception=True)
        items = checklist_for(shaft, shaft.installation, query.validated_data["kind"])
        return Response(ChecklistItemSerializer(items, many=True).data)


class Timeline(_OfShaft):
    @extend_schema(responses=ChapterSerializer(many=True))
    def get(self, request: Request, pk: int) -> Response:
        """All that has happened to the shaft, newest first."""
        return Response(ChapterSerializer(timeline_of(self.user, self.shaft()), many=True).data)


class BacklashWear(_OfShaft):
    @extend_schema(responses=WearSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """Its backlash over its run, and when that will reach the limit."""
        return Response(WearSerializer(wear_of(self.shaft())).data)


class Labels(IdempotentPost):
    writes = Permission.VIEW

    @extend_schema(request=LabelsInput, responses={202: JobSerializer})
    def post(self, request: Request) -> Response:
        """Queue sheets of QR labels as a PDF."""
        body = LabelsInput(data=request.data, context={"request": request})
        body.is_valid(raise_exception=True)
        job = print_labels(cast(User, request.user), request.build_absolute_uri("/"), **body.validated_data)
        return job_accepted(job, request)
