"""What every endpoint shares. An endpoint reads through `queries` and writes through `services`."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Callable
from decimal import Decimal
from typing import Any, TypeVar, cast

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Model, QuerySet
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers, status, viewsets
from rest_framework.response import Response

from core.accounts.permissions import Actor, Permission
from core.api.idempotency import IdempotentPost
from core.api.preconditions import ConditionalPatch
from core.models import User
from core.units.figures import read_figure
from core.validation import check_choice

M = TypeVar("M", bound=Model)
T = TypeVar("T")

_PLAIN_DECIMAL = re.compile(r"[+-]?\d{1,40}(\.\d+)?([eE][+-]?\d\d?)?", re.ASCII)


class ChoiceField(serializers.ChoiceField):
    """A choice field whose refusal lists the choices."""

    def to_internal_value(self, data: Any) -> Any:
        if data != "" or not self.allow_blank:
            with_messages(lambda: check_choice("value", data, self.choices))
        return super().to_internal_value(data)


def _number(data: Any) -> Any:
    """Programs send numbers, or text with a decimal point. Any other text is read as if typed on a page."""
    if isinstance(data, bool) or (isinstance(data, float) and not math.isfinite(data)):
        raise serializers.ValidationError(_("A valid number is required."), "invalid")
    if isinstance(data, str) and not _PLAIN_DECIMAL.fullmatch(data.strip()):
        return with_messages(lambda: read_figure(data))
    return data


class ApiFigureField(serializers.FloatField):
    """A measurement. The service checks its range."""

    def to_internal_value(self, data: Any) -> float:
        return super().to_internal_value(_number(data))


class ApiMoneyField(serializers.DecimalField):
    def to_internal_value(self, data: Any) -> Decimal:
        return super().to_internal_value(_number(data))


@extend_schema_field(str)
class NameField(serializers.Field[Any, str, str, Any]):
    """A record by the name that people and files know it by, looked up among those that the user may see."""

    def __init__(self, find: Callable[[Actor, str], Model], attribute: str, **options: Any) -> None:
        super().__init__(**options)
        self._find, self._attribute = find, attribute

    def to_internal_value(self, data: Any) -> Model:
        if isinstance(data, bool) or not isinstance(data, str | int):
            raise serializers.ValidationError(_("This must be text."))
        name = serializers.CharField().run_validation(data)
        return with_messages(lambda: self._find(self.context["request"].user, name))

    def to_representation(self, value: Model) -> str:
        return cast(str, getattr(value, self._attribute))


class IdField(serializers.PrimaryKeyRelatedField[Any]):
    """A record by its id, among those that the user may see."""

    def __init__(self, visible: Callable[[User], QuerySet[Any]], **options: Any) -> None:
        self._visible = visible
        super().__init__(pk_field=serializers.IntegerField(), **options)

    def get_queryset(self) -> QuerySet[Any]:
        return self._visible(self.context["request"].user)


class ModelSerializer(serializers.ModelSerializer[M]):
    serializer_choice_field = ChoiceField
    serializer_field_mapping = serializers.ModelSerializer.serializer_field_mapping | {
        models.FloatField: ApiFigureField,
        models.DecimalField: ApiMoneyField,
    }

    def get_validators(self) -> list[Any]:
        return []  # Rules that span fields or rows are the services'.

    def get_uniqueness_extra_kwargs(
        self, field_names: Any, declared_fields: Any, extra_kwargs: dict[str, Any]
    ) -> tuple[dict[str, Any], dict[str, Any]]:
        return extra_kwargs, {}


class Input(serializers.Serializer[Any]):
    """The body of an action."""


class ReasonInput(Input):
    reason = serializers.CharField(max_length=200)


class Endpoint(viewsets.ReadOnlyModelViewSet[M], ConditionalPatch, IdempotentPost, ABC):
    reads = Permission.VIEW
    writes = Permission.ADMINISTER
    http_method_names = ["get", "post", "patch", "delete", "head", "options"]
    lookup_value_regex = "[0-9]+"

    @property
    def user(self) -> User:
        return cast(User, self.request.user)

    @abstractmethod
    def visible(self) -> QuerySet[M]:
        """The records that the user may see."""

    def get_queryset(self) -> QuerySet[M]:
        if getattr(self, "swagger_fake_view", False):
            return cast(QuerySet[M], self.get_serializer_class().Meta.model._default_manager.none())  # type: ignore[attr-defined]
        return self.visible()

    def given(
        self, serializer: type[serializers.Serializer[Any]] | None = None, *, partial: bool = False
    ) -> dict[str, Any]:
        """The request's body, validated by `serializer` or the endpoint's own."""
        body = (serializer or self.get_serializer_class())(
            data=self.request.data, partial=partial, context=self.get_serializer_context()
        )
        body.is_valid(raise_exception=True)
        return dict(body.validated_data)

    def answer(self, record: M, *, created: bool = False) -> Response:
        """Respond with the record, read again so that its derived data is up to date."""
        current = self.get_queryset().filter(pk=record.pk).first() or record
        return Response(self.get_serializer(current).data, status.HTTP_201_CREATED if created else status.HTTP_200_OK)


def no_content() -> Response:
    return Response(status=status.HTTP_204_NO_CONTENT)


def with_messages(attempt: Callable[[], T]) -> T:
    """Call `attempt` inside a serializer field. A refusal goes to that field, whatever name it came with."""
    try:
        return attempt()
    except ValidationError as error:
        raise serializers.ValidationError(error.messages) from error
