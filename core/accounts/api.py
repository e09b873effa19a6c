from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from core.accounts import queries
from core.accounts.permissions import Permission
from core.accounts.services import tokens
from core.api.base import Endpoint, IdField, ModelSerializer, no_content
from core.api.idempotency import SecretResponse
from core.models import ApiToken


class TokenSerializer(ModelSerializer[ApiToken]):
    user = IdField(queries.users, required=False, help_text="Yourself, unless an administrator names another.")

    class Meta:
        model = ApiToken
        fields = ["id", "user", "name", "prefix", "created_at"]
        read_only_fields = ["prefix"]


class IssuedTokenSerializer(TokenSerializer):
    secret = serializers.CharField(read_only=True)

    class Meta(TokenSerializer.Meta):
        fields = [*TokenSerializer.Meta.fields, "secret"]


class Tokens(Endpoint[ApiToken]):
    """API tokens. A secret is in the answer that issues it, and never again."""

    serializer_class = TokenSerializer
    writes = Permission.VIEW

    def visible(self) -> QuerySet[ApiToken]:
        return queries.tokens(self.user)

    @extend_schema(responses={201: IssuedTokenSerializer})
    def create(self, request: Request) -> Response:
        token, secret = tokens.issue_token(self.user, **{"user": self.user, **self.given()})
        return SecretResponse({**self.get_serializer(token).data, "secret": secret}, status.HTTP_201_CREATED)

    def destroy(self, request: Request, pk: str) -> Response:
        tokens.revoke_token(self.user, self.get_object())
        return no_content()
