from typing import Any, cast

from django.http import HttpResponseBase
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, status
from rest_framework.exceptions import NotFound, ValidationError
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from core.api.base import ChoiceField, Input
from core.importing import ImportOptions, run_export, run_import
from core.models import User
from core.pages.lists import download
from core.permissions import Permission
from core.tables.dates import DATE_ORDERS
from core.tables.errors import TableError
from core.tables.numbers import KM_PER_UNIT
from core.tables.writing import FORMATS
from shaftbook.transfer import IMPORTERS, assignments


class ImportInput(Input):
    kind = ChoiceField(list(IMPORTERS))
    file = serializers.FileField()
    dry_run = serializers.BooleanField(default=False)
    skip_bad_rows = serializers.BooleanField(default=False)
    add_vehicles = serializers.BooleanField(default=False)
    set = serializers.ListField(child=serializers.CharField(), default=list, help_text="Each as FIELD=VALUE.")
    map = serializers.ListField(child=serializers.CharField(), default=list, help_text="Each as FIELD=HEADER.")
    unit = ChoiceField(list(KM_PER_UNIT), required=False)
    date_order = ChoiceField(DATE_ORDERS, required=False)
    sheet = serializers.CharField(required=False)


class ProblemSerializer(Input):
    row = serializers.IntegerField()
    column = serializers.CharField(allow_blank=True)
    cell = serializers.CharField(allow_blank=True)
    message = serializers.CharField()


class ReportSerializer(Input):
    saved = serializers.BooleanField()
    summary = serializers.CharField()
    counts = serializers.DictField(child=serializers.IntegerField())
    columns = serializers.DictField(child=serializers.CharField())
    ignored = serializers.ListField(child=serializers.CharField())
    notes = serializers.ListField(child=serializers.CharField())
    problems = ProblemSerializer(many=True)


class Imports(APIView):
    parser_classes = [MultiPartParser]
    writes = Permission.IMPORT

    @extend_schema(request=ImportInput, responses={200: ReportSerializer, 422: ReportSerializer})
    def post(self, request: Request) -> Response:
        """Import a file, with the options of the command. Bad rows give 422, and nothing is saved."""
        body = ImportInput(data=request.data)
        body.is_valid(raise_exception=True)
        given: dict[str, Any] = dict(body.validated_data)
        importer, content = IMPORTERS[given.pop("kind")], given.pop("file").read()
        try:
            options = ImportOptions(assignments(given.pop("set")), assignments(given.pop("map")), **given)
            report = run_import(cast(User, request.user), importer, content, options)
        except TableError as error:
            raise ValidationError({"file": [str(error)]}) from error
        outcome = status.HTTP_422_UNPROCESSABLE_ENTITY if report.refused else status.HTTP_200_OK
        return Response(ReportSerializer(report).data, outcome)


class Exports(APIView):
    reads = Permission.VIEW

    @extend_schema(
        parameters=[
            OpenApiParameter("kind", location="path", enum=list(IMPORTERS)),
            OpenApiParameter("file_format", location="path", enum=FORMATS),
        ],
        responses={(200, "application/octet-stream"): bytes},
    )
    def get(self, request: Request, kind: str, file_format: str) -> HttpResponseBase:
        """All records of one kind, in the columns that an import reads."""
        if kind not in IMPORTERS or file_format not in FORMATS:
            raise NotFound
        content = run_export(cast(User, request.user), IMPORTERS[kind], file_format)
        return download(content, f"{kind}.{file_format}")
