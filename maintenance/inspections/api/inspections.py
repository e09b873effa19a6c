from typing import Any

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import FileResponse
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse

from catalog.queries import product_by_code
from core.accounts.permissions import Permission
from core.api.base import ApiFigureField, ChoiceField, Endpoint, IdField, Input, ModelSerializer, NameField
from core.jobs.api import JobSerializer, job_accepted
from fleet import queries as fleet
from fleet.api.base import OPTIONAL, VoidInput, meter_field, vehicle_field
from fleet.choices import Greasing
from maintenance.choices import ChecklistKind, Outcome, Severity
from maintenance.inspections import queries
from maintenance.inspections.display import photo_response
from maintenance.inspections.filters import InspectionFilter
from maintenance.inspections.rules.verdicts import Answer
from maintenance.inspections.services import photos, printing, signing
from maintenance.models import Inspection, Photo


class ResultSerializer(Input):
    item = serializers.CharField()
    kind = ChoiceField(ChecklistKind.choices)
    text = serializers.CharField()
    limit = serializers.CharField()
    source: Any = serializers.CharField()
    severity = ChoiceField(Severity.choices)
    outcome = ChoiceField(Outcome.choices)
    unit = serializers.CharField(allow_blank=True)
    value = serializers.FloatField(allow_null=True)
    least = serializers.FloatField(allow_null=True)
    most = serializers.FloatField(allow_null=True)
    note = serializers.CharField(allow_blank=True)


class PhotoSerializer(ModelSerializer[Photo]):
    file = serializers.SerializerMethodField()

    class Meta:
        model = Photo
        fields = ["id", "inspection", "item", "width", "height", "added_at", "file"]

    def get_file(self, photo: Photo) -> str:
        return reverse("api:photos-file", [photo.pk], request=self.context["request"])


class InspectionSerializer(ModelSerializer[Inspection]):
    number = serializers.CharField()
    page = serializers.CharField(source="get_absolute_url")
    serial = serializers.CharField(source="shaft.serial", allow_null=True)
    vehicle = vehicle_field(allow_null=True)
    kinds = serializers.ListField(child=ChoiceField(ChecklistKind.choices))
    results = ResultSerializer(many=True)
    photos = PhotoSerializer(many=True)

    class Meta:
        model = Inspection
        fields = [
            *("id", "number", "page", "shaft", "serial", "vehicle", "position", "piece", "kinds", "date", "outcome"),
            *("technician", "signed_by", "signed_at", "particulars", "service_rpm", "backlash_mm", "notes"),
            *("results", "defects", "photos", "replaces", "voided_at", "void_reason"),
        ]


class SignedInspectionSerializer(InspectionSerializer):
    repeats = serializers.SerializerMethodField(help_text="Who else has signed or recorded this work, and when.")

    class Meta(InspectionSerializer.Meta):
        fields = [*InspectionSerializer.Meta.fields, "repeats"]

    def get_repeats(self, inspection: Inspection) -> list[str]:
        return queries.others_on_the_job(self.context["request"].user, inspection)


class AnswerInput(Input):
    item = serializers.CharField(help_text="An id from `shafts/{id}/checklist/`.")
    answer = ChoiceField(["pass", "fail", "na"], required=False, allow_blank=True, help_text="A value judges itself.")
    value = ApiFigureField(**OPTIONAL)
    note = serializers.CharField(required=False, allow_blank=True, max_length=500)
    confirmed = serializers.BooleanField(required=False, help_text="Takes a value that is far out of range.")


class IdentityInput(Input):
    serial = serializers.CharField(required=False, allow_blank=True, max_length=60)
    product = NameField(lambda actor, code: product_by_code(code), "code", **OPTIONAL)
    flange = serializers.CharField(required=False, allow_blank=True)
    greasing = ChoiceField(Greasing.choices, required=False, allow_blank=True)


class InspectionInput(Input):
    shaft = IdField(fleet.shafts)
    kinds = serializers.ListField(child=ChoiceField(ChecklistKind.choices), allow_empty=False)
    date = serializers.DateField()
    answers = serializers.ListField(child=AnswerInput())
    odometer_km = meter_field()
    hours = meter_field()
    service_rpm = ApiFigureField(min_value=1, max_value=30_000, **OPTIONAL)
    technician = serializers.CharField(required=False, allow_blank=True, max_length=150)
    notes = serializers.CharField(required=False, allow_blank=True, max_length=5000)
    identity = IdentityInput(required=False)
    signed_at = serializers.DateTimeField(required=False, help_text="When it was signed, if that was without signal.")
    signed_by = serializers.CharField(required=False, help_text="Refuses the request if it comes from another user.")
    order = IdField(
        queries.orders_in_scope, help_text="The job that it was opened for, so that it counts once.", **OPTIONAL
    )
    replaces = IdField(queries.inspections, required=False, help_text="Voids that inspection, with `reason`.")
    reason = serializers.CharField(required=False, allow_blank=True, max_length=200)


class PhotoInput(Input):
    file = serializers.FileField()
    item = serializers.CharField(required=False, allow_blank=True)


class Inspections(Endpoint[Inspection]):
    """Signed checklists. None is ever edited: a correction is a new one that `replaces` it."""

    serializer_class = InspectionSerializer
    filterset_class = InspectionFilter
    writes = Permission.RECORD_WORK

    def visible(self) -> QuerySet[Inspection]:
        return queries.inspections(self.user).prefetch_related("photos", "defects")

    def get_serializer_class(self) -> type[InspectionSerializer]:
        return SignedInspectionSerializer if self.action in ("create", "retrieve") else InspectionSerializer

    @extend_schema(request=InspectionInput)
    def create(self, request: Request) -> Response:
        """Sign a checklist. Every item must be answered."""
        # A phone that is shared may be signed in as someone else by the time that it has a signal.
        if isinstance(request.data, dict) and request.data.get("signed_by", self.user.username) != self.user.username:
            raise PermissionDenied(_("This was signed by another user, who must sign in to send it."))
        given = self.given(InspectionInput)
        given.pop("signed_by", None)
        given["answers"] = [Answer(**answer) for answer in given["answers"]]
        return self.answer(signing.sign_inspection(self.user, **given), created=True)

    @extend_schema(request=VoidInput)
    @action(["post"], detail=True)
    def void(self, request: Request, pk: str) -> Response:
        """It stays on record. Its services and defects no longer count."""
        return self.answer(signing.void_inspection(self.user, self.get_object(), **self.given(VoidInput)))

    @extend_schema(request=PhotoInput, responses={200: PhotoSerializer, 201: PhotoSerializer})
    @action(["post"], detail=True, parser_classes=[MultiPartParser])
    def photos(self, request: Request, pk: str) -> Response:
        """Add a photo to your own inspection. The same photo is added once."""
        photo, is_new = photos.add_photo(self.user, self.get_object(), **self.given(PhotoInput))
        body = PhotoSerializer(photo, context=self.get_serializer_context()).data
        return Response(body, status.HTTP_201_CREATED if is_new else status.HTTP_200_OK)

    @extend_schema(request=None, responses={202: JobSerializer})
    @action(["post"], detail=True, writes=Permission.VIEW)
    def print(self, request: Request, pk: str) -> Response:
        """Queue its report as a PDF."""
        job = printing.print_inspection(self.user, self.get_object(), request.build_absolute_uri("/"))
        return job_accepted(job, request)


class Photos(Endpoint[Photo]):
    """The photos of inspections."""

    serializer_class = PhotoSerializer

    def visible(self) -> QuerySet[Photo]:
        return queries.photos(self.user)

    @extend_schema(responses={(200, "image/jpeg"): bytes})
    @action(detail=True)
    def file(self, request: Request, pk: str) -> FileResponse:
        return photo_response(self.get_object())
