from django.db.models import QuerySet

from core.models import ApiToken, AuditEntry, Job, User
from core.permissions import Permission, may


def users(user: User) -> QuerySet[User]:
    return User.objects.all() if may(user, Permission.ADMINISTER) else User.objects.filter(pk=user.pk)


def tokens(user: User) -> QuerySet[ApiToken]:
    return ApiToken.objects.filter(user__in=users(user), revoked_at=None).select_related("user")


def jobs(user: User) -> QuerySet[Job]:
    everyones = Job.objects.select_related("owner")
    return everyones if may(user, Permission.ADMINISTER) else everyones.filter(owner=user)


def audit_entries(user: User) -> QuerySet[AuditEntry]:
    return AuditEntry.objects.all() if may(user, Permission.ADMINISTER) else AuditEntry.objects.none()
