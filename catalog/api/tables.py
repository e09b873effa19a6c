from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from catalog import reference
from core.accounts.permissions import Permission
from core.api.base import Input


class CatalogueCorrectionSerializer(Input):
    figure = serializers.CharField()
    printed = serializers.CharField()
    reason = serializers.CharField()
    doubtful = serializers.BooleanField()


class CatalogueColumnSerializer(Input):
    size = serializers.CharField(allow_blank=True)
    values = serializers.DictField(help_text="Only what is printed, in the printed units.")
    corrections = CatalogueCorrectionSerializer(many=True)


class CatalogueTableSerializer(Input):
    id = serializers.CharField()
    maker = serializers.CharField()
    title = serializers.CharField()
    source: Any = serializers.CharField()
    note = serializers.CharField(allow_blank=True)
    columns = CatalogueColumnSerializer(many=True)


class FlangeSerializer(Input):
    code = serializers.CharField()
    name = serializers.CharField()
    family = serializers.CharField()
    thread = serializers.CharField(allow_blank=True)
    friction_torque_nm = serializers.FloatField(allow_null=True)
    bolts = serializers.DictField(help_text="Tightening torque, tolerance and source, by maker.")


class Tables(APIView):
    reads = Permission.VIEW

    @extend_schema(operation_id="catalogue_list", responses=CatalogueTableSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The makers' printed tables, with their corrections."""
        return Response(CatalogueTableSerializer(reference.tables().values(), many=True).data)


class OneTable(APIView):
    reads = Permission.VIEW

    @extend_schema(responses=CatalogueTableSerializer)
    def get(self, request: Request, table_id: str) -> Response:
        """One printed table."""
        if table_id not in reference.tables():
            raise NotFound
        return Response(CatalogueTableSerializer(reference.tables()[table_id]).data)


class Flanges(APIView):
    reads = Permission.VIEW

    @extend_schema(responses=FlangeSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The flange connections, with their friction torque and each maker's bolt torque."""
        rows = []
        for flange in reference.flanges().values():
            bolts = {
                maker: {name: getattr(torque, name) for name in ("torque_nm", "tolerance_percent", "source")}
                for maker, torque in reference.bolts_of(flange).items()
            }
            rows.append({**vars(flange), "bolts": bolts})
        return Response(FlangeSerializer(rows, many=True).data)
