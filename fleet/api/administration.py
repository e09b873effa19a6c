from typing import Any

from django.conf import settings
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.base import Endpoint, Input, ModelSerializer, no_content
from core.models import User
from core.permissions import Permission
from core.queries import users
from core.services.preferences import PREFERENCES, change_preferences
from core.services.users import change_own_password
from fleet import queries
from fleet.api.fields import depot_field
from fleet.filters import DepotFilter, UserFilter
from fleet.models import Depot
from fleet.services import depots


class DepotSerializer(ModelSerializer[Depot]):
    class Meta:
        model = Depot
        fields = ["id", "name", "time_zone"]
        extra_kwargs = {"time_zone": {"required": False}}


class Depots(Endpoint[Depot]):
    """Depots. Calendar dates are those of the depot's time zone."""

    serializer_class = DepotSerializer
    filterset_class = DepotFilter

    def visible(self) -> QuerySet[Depot]:
        return queries.depots(self.user)

    def create(self, request: Request) -> Response:
        return self.answer(depots.save_depot(self.user, None, **self.given()), created=True)

    def partial_update(self, request: Request, pk: str) -> Response:
        return self.answer(depots.save_depot(self.user, self.get_object(), **self.given(partial=True)))

    def destroy(self, request: Request, pk: str) -> Response:
        depots.delete_depot(self.user, self.get_object())
        return no_content()


class _Related(serializers.ListField):
    def to_representation(self, value: Any) -> list[Any]:
        return super().to_representation(value.all())


class UserSerializer(ModelSerializer[User]):
    username = serializers.CharField(max_length=150)
    password = serializers.CharField(write_only=True, required=False, trim_whitespace=False)
    depots = _Related(child=depot_field(), required=False, help_text="Empty is all depots.")

    class Meta:
        model = User
        fields = ["id", "username", "role", "first_name", "last_name", "email", "is_active", "password", "depots"]


class PreferencesSerializer(ModelSerializer[User]):
    alerts = serializers.BooleanField(required=False, help_text="Mail at once when a vehicle goes out of service.")
    site_sends_mail = serializers.SerializerMethodField(help_text="False while no mail server is set.")

    class Meta:
        model = User
        fields = [*PREFERENCES, "site_sends_mail"]
        extra_kwargs = {"distance_unit": {"help_text": "For pages and PDFs. Empty follows the site's setting."}}

    def get_site_sends_mail(self, user: User) -> bool:
        return settings.SHAFTBOOK_SENDS_MAIL

    def to_representation(self, instance: User) -> dict[str, Any]:
        return super().to_representation(instance) | {"alerts": instance.wants_alerts}


class PasswordInput(Input):
    current = serializers.CharField(trim_whitespace=False)
    password = serializers.CharField(trim_whitespace=False)


class Users(Endpoint[User]):
    """Users. Anyone but an administrator sees only themselves."""

    serializer_class = UserSerializer
    filterset_class = UserFilter

    def visible(self) -> QuerySet[User]:
        return users(self.user).prefetch_related("depots")

    def create(self, request: Request) -> Response:
        return self.answer(depots.save_member(self.user, None, **self.given()), created=True)

    def partial_update(self, request: Request, pk: str) -> Response:
        return self.answer(depots.save_member(self.user, self.get_object(), **self.given(partial=True)))

    @action(["get", "patch"], detail=True, writes=Permission.VIEW, serializer_class=PreferencesSerializer)
    def preferences(self, request: Request, pk: str) -> Response:
        """A user's unit, date style and mail. The API's own fields stay metric and ISO."""
        user = self.get_object()
        if request.method == "PATCH":
            user = change_preferences(self.user, user, **self.given(partial=True))
        return self.answer(user)

    @extend_schema(request=PasswordInput, responses={204: None})
    @action(["post"], detail=False, writes=Permission.VIEW)
    def password(self, request: Request) -> Response:
        """Change your own password."""
        change_own_password(self.user, **self.given(PasswordInput))
        return no_content()
