from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from catalog import queries
from catalog.api.tables import CatalogueColumnSerializer, CatalogueCorrectionSerializer
from catalog.datasheets import printed_entry
from catalog.filters import ProductFilter
from catalog.models import Product
from catalog.rules.figures import RANGES
from catalog.rules.limits import OWN_LIMITS
from catalog.services import products
from core.accounts.permissions import Permission
from core.api.base import Endpoint, Input, ModelSerializer, no_content


class _MakerField(serializers.CharField):
    def to_representation(self, value: Any) -> str:
        return str(value.code)


class ProductSerializer(ModelSerializer[Product]):
    code = serializers.CharField(max_length=50)
    maker = _MakerField(max_length=50, help_text="A code, or the name of a maker that is not known yet.")
    has_spline = serializers.BooleanField(read_only=True, allow_null=True)
    has_centre_bearing = serializers.BooleanField(read_only=True, allow_null=True)

    class Meta:
        model = Product
        fields = [
            *("code", "name", "maker", "design", "size", "flange", "source", "builtin"),
            *("has_spline", "has_centre_bearing", *RANGES, *OWN_LIMITS),
        ]
        read_only_fields = ["builtin"]


class CataloguePartSerializer(Input):
    name = serializers.CharField(allow_blank=True)
    source: Any = serializers.CharField()
    column = CatalogueColumnSerializer()


class CataloguePartsSerializer(Input):
    crosses = CataloguePartSerializer(many=True)
    centre_bearings = CataloguePartSerializer(many=True)
    flanges = CataloguePartSerializer(many=True)
    corrections = CatalogueCorrectionSerializer(many=True)


class Products(Endpoint[Product]):
    """Products, by code. A null figure is not known; a null limit leaves the default. Built-in ones are read-only."""

    serializer_class = ProductSerializer
    filterset_class = ProductFilter
    lookup_field = "code"
    lookup_value_regex = "[-_a-z0-9]+"
    writes = Permission.EDIT_CATALOGUE

    def visible(self) -> QuerySet[Product]:
        return queries.products()

    def create(self, request: Request) -> Response:
        return self.answer(products.add_product(self.user, **self.given()), created=True)

    def partial_update(self, request: Request, code: str) -> Response:
        return self.answer(products.change_product(self.user, self.get_object(), **self.given(partial=True)))

    def destroy(self, request: Request, code: str) -> Response:
        products.delete_product(self.user, self.get_object())
        return no_content()

    @extend_schema(responses=CataloguePartsSerializer)
    @action(["get"], detail=True)
    def parts(self, request: Request, code: str) -> Response:
        """The joint cross, centre bearing and flanges that the maker lists for it, and its corrections."""
        entry = printed_entry(self.get_object())
        roles = {"crosses": "cross", "centre_bearings": "bearing", "flanges": "fitting"}
        found = {name: entry.parts(role) if entry else [] for name, role in roles.items()}
        return Response(CataloguePartsSerializer({**found, "corrections": entry.corrections() if entry else ()}).data)
