from typing import cast

from drf_spectacular.utils import OpenApiParameter, extend_schema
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
