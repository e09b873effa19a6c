from typing import TYPE_CHECKING, Any

from django.utils.translation import gettext as _
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request

from core.accounts.permissions import Permission, require
from core.models import ApiToken, User

if TYPE_CHECKING:
    from rest_framework.views import APIView


class BearerAuthentication(TokenAuthentication):
    keyword = "Bearer"

    def authenticate_credentials(self, key: str) -> tuple[User, ApiToken]:
        usable = ApiToken.objects.filter(revoked_at=None, user__is_active=True).select_related("user")
        token = usable.filter(digest=ApiToken.digest_of(key)).first()
        if not token:
            raise AuthenticationFailed(_("This token is unknown or has been revoked."))
        return token.user, token


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = BearerAuthentication
    name = "bearerAuth"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class RolePermission(BasePermission):
    """Needs the view's `reads` or `writes`. A view that names neither is for administrators only."""

    def has_permission(self, request: Request, view: "APIView") -> bool:
        if not isinstance(request.user, User):
            return False
        attribute = "reads" if request.method in SAFE_METHODS else "writes"
        require(request.user, getattr(view, attribute, Permission.ADMINISTER))
        return True
