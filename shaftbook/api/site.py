from typing import cast

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from core.accounts.permissions import Permission
from core.api.base import Input
from core.models import User
from fleet.api.shafts import ShaftSerializer
from fleet.api.vehicles import VehicleSerializer
from maintenance.inspections.api.inspections import InspectionSerializer
from maintenance.orders.api.orders import WorkOrderSerializer
from shaftbook import status
from shaftbook.search import search
from sizing.api.conversions import ConversionSerializer


class FoundSerializer(Input):
    vehicles = VehicleSerializer(many=True)
    shafts = ShaftSerializer(many=True)
    work_orders = WorkOrderSerializer(many=True, source="orders")
    conversions = ConversionSerializer(many=True)
    inspections = InspectionSerializer(many=True)


class Search(APIView):
    reads = Permission.VIEW

    @extend_schema(parameters=[OpenApiParameter("q", required=True)], responses=FoundSerializer)
    def get(self, request: Request) -> Response:
        """Find a fleet number, plate, VIN, shaft serial, work order, inspection or conversion."""
        found = search(cast(User, request.user), request.query_params.get("q", "")[:200])
        return Response(FoundSerializer(found).data)


class SiteStatusSerializer(Input):
    problems = serializers.ListField(child=serializers.CharField(), help_text="Empty when all is well.")
    version = serializers.CharField()
    database = serializers.CharField()
    broker = serializers.CharField(help_text="`memory` or `redis`.")
    is_broker_reachable = serializers.BooleanField()
    sends_mail = serializers.BooleanField()
    free_bytes = serializers.IntegerField(help_text="On the disk of the data folder.")
    jobs_waiting = serializers.IntegerField()
    jobs_running = serializers.IntegerField()
    jobs_failed = serializers.IntegerField()
    waiting_since = serializers.DateTimeField(allow_null=True, help_text="Of the job that has waited longest.")
    last_beat = serializers.DateTimeField(allow_null=True)
    last_backup = serializers.DateTimeField(allow_null=True)
    last_backup_file = serializers.CharField(allow_null=True)


class Status(APIView):
    reads = Permission.ADMINISTER

    @extend_schema(responses=SiteStatusSerializer)
    def get(self, request: Request) -> Response:
        """How the installation is doing. A monitor can alert when `problems` is not empty."""
        return Response(SiteStatusSerializer(status.current()).data)
