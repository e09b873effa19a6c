from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from catalog import queries
from catalog.filters import ProductFilter
from catalog.models import IntervalRule, Product
from core.api.base import Endpoint, ModelSerializer


class ProductSerializer(ModelSerializer[Product]):
    maker: Any = serializers.SlugRelatedField("code", read_only=True)

    class Meta:
        model = Product
        fields = ["code", "name", "maker", "design", "size", "source"]


class Products(Endpoint[Product]):
    """The makers' products, by code."""

    serializer_class = ProductSerializer
    filterset_class = ProductFilter
    lookup_field = "code"
    lookup_value_regex = "[-a-z0-9]+"

    def visible(self) -> QuerySet[Product]:
        return queries.products()


class IntervalRuleSerializer(ModelSerializer[IntervalRule]):
    maker: Any = serializers.SlugRelatedField("code", read_only=True, allow_null=True)

    class Meta:
        model = IntervalRule
        fields = [
            "id",
            "duty_class",
            "kind",
            "maker",
            "smallest_size",
            "largest_size",
            "km",
            "months",
            "hours",
            "source",
        ]


class Intervals(Endpoint[IntervalRule]):
    """The interval table, and the makers' own rules that replace a cell of it."""

    serializer_class = IntervalRuleSerializer

    def visible(self) -> QuerySet[IntervalRule]:
        return queries.interval_rules()
