from django.db.models import QuerySet
from django.http import FileResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from catalog.choices import DutyClass
from core.accounts.permissions import Permission
from core.api.base import ChoiceField, Endpoint, IdField, Input, ModelSerializer
from core.jobs.api import JobSerializer, job_accepted
from fleet import queries as fleet
from fleet.api.base import OPTIONAL, depot_field, vehicle_field
from maintenance.models.reports import Report, ReportKind
from maintenance.reports.downloads import report_download
from maintenance.reports.filters import ReportApiFilter
from maintenance.reports.queries import reports
from maintenance.reports.services import requests as services
from maintenance.schedule.api.due import LineSerializer

_QUEUED = {202: JobSerializer}


class KeptReportSerializer(ModelSerializer[Report]):
    vehicle = vehicle_field(allow_null=True)
    depot = depot_field(allow_null=True)
    summary = LineSerializer(many=True)

    class Meta:
        model = Report
        fields = [
            *("id", "kind", "subject", "vehicle", "shaft", "since", "until", "depot", "operator", "duty_class"),
            *("job", "made_at", "made_by", "summary", "previous", "changes", "pdf_sha256", "xlsx_sha256"),
        ]


class ComplianceInput(Input):
    since = serializers.DateField()
    until = serializers.DateField()
    depot = depot_field(**OPTIONAL)
    operator = serializers.CharField(max_length=100, required=False, allow_blank=True)
    duty_class = ChoiceField(DutyClass.choices, required=False, allow_blank=True)


class VehicleRecordInput(Input):
    vehicle = vehicle_field()


class ShaftRecordInput(Input):
    shaft = IdField(fleet.shafts)


class Reports(Endpoint[Report]):
    """Reports as they were made. Asking for one answers with a job; once that is done, `?job=` finds the report."""

    serializer_class = KeptReportSerializer
    filterset_class = ReportApiFilter
    writes = Permission.MAKE_REPORTS

    def visible(self) -> QuerySet[Report]:
        return reports(self.user)

    @extend_schema(request=ComplianceInput, responses=_QUEUED)
    @action(["post"], detail=False)
    def compliance(self, request: Request) -> Response:
        """The fleet's compliance from `since` to `until`, both included."""
        job = services.ask_for_period_report(self.user, kind=ReportKind.COMPLIANCE, **self.given(ComplianceInput))
        return job_accepted(job, request)

    @extend_schema(request=VehicleRecordInput, responses=_QUEUED)
    @action(["post"], detail=False)
    def vehicle(self, request: Request) -> Response:
        """A vehicle's full record."""
        return job_accepted(services.ask_for_vehicle_record(self.user, **self.given(VehicleRecordInput)), request)

    @extend_schema(request=ShaftRecordInput, responses=_QUEUED)
    @action(["post"], detail=False)
    def shaft(self, request: Request) -> Response:
        """A shaft's life record."""
        return job_accepted(services.ask_for_shaft_record(self.user, **self.given(ShaftRecordInput)), request)

    @extend_schema(request=None, responses=_QUEUED)
    @action(["post"], detail=True)
    def again(self, request: Request, pk: str) -> Response:
        """The same report from today's records, with what differs from this one marked."""
        return job_accepted(services.ask_again(self.user, self.get_object()), request)

    @extend_schema(responses={(200, "application/pdf"): bytes})
    @action(detail=True)
    def pdf(self, request: Request, pk: str) -> FileResponse:
        return report_download(self.get_object(), "pdf")

    @extend_schema(responses={(200, "application/octet-stream"): bytes})
    @action(detail=True)
    def xlsx(self, request: Request, pk: str) -> FileResponse:
        return report_download(self.get_object(), "xlsx")
