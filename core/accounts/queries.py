from django.db.models import QuerySet

from core.accounts.permissions import Permission, may
from core.models import ApiToken, User


def users(user: User) -> QuerySet[User]:
    return User.objects.all() if may(user, Permission.ADMINISTER) else User.objects.filter(pk=user.pk)


def tokens(user: User) -> QuerySet[ApiToken]:
    return ApiToken.objects.filter(user__in=users(user), revoked_at=None).select_related("user")
