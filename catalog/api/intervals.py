from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from catalog import queries
from catalog.models import IntervalRule, ProductInterval
from catalog.services import products
from core.accounts.permissions import Permission
from core.api.base import Endpoint, ModelSerializer, NameField, no_content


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


class ProductIntervalSerializer(ModelSerializer[ProductInterval]):
    product = NameField(lambda actor, code: queries.product_by_code(code), "code")

    class Meta:
        model = ProductInterval
        fields = ["id", "product", "kind", "duty_class", "km", "months", "hours"]


class ProductIntervals(Endpoint[ProductInterval]):
    """The intervals of users' own products. One without a duty class holds in every class."""

    serializer_class = ProductIntervalSerializer
    writes = Permission.EDIT_CATALOGUE

    def visible(self) -> QuerySet[ProductInterval]:
        return queries.product_intervals()

    def create(self, request: Request) -> Response:
        """Replaces the product's interval for that task and duty class, if it has one."""
        return self.answer(products.set_interval(self.user, **self.given()), created=True)

    def destroy(self, request: Request, pk: str) -> Response:
        products.withdraw_interval(self.user, self.get_object())
        return no_content()
