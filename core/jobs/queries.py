import django_filters
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from core.accounts.permissions import Permission, may
from core.models import Job, JobStatus, User
from core.pages.filters import SearchFilter, choice_filter


def jobs(user: User) -> QuerySet[Job]:
    everyones = Job.objects.select_related("owner")
    return everyones if may(user, Permission.ADMINISTER) else everyones.filter(owner=user)


class JobFilter(django_filters.FilterSet):
    q = SearchFilter("title")
    status = choice_filter(_("Status"), JobStatus.choices)

    class Meta:
        model = Job
        fields: list[str] = []
