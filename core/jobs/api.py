from django.db.models import QuerySet
from django.http import FileResponse
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse

from core.accounts.permissions import Permission
from core.api.base import Endpoint, ModelSerializer
from core.jobs import queries
from core.jobs import services as jobs
from core.jobs.queries import JobFilter
from core.jobs.services import file_of
from core.models import Job
from core.validation import ConflictError


class JobSerializer(ModelSerializer[Job]):
    percent = serializers.IntegerField(source="live_percent", read_only=True)
    file = serializers.SerializerMethodField(help_text="Where to download the result, once the job is done.")

    class Meta:
        model = Job
        fields = ["id", "kind", "title", "status", "percent", "attempts", "error", "created_at", "file", "link"]

    def get_file(self, job: Job) -> str | None:
        return reverse("api:jobs-file", [job.pk], request=self.context["request"]) if job.file else None


def job_accepted(job: Job, request: Request) -> Response:
    return Response(JobSerializer(job, context={"request": request}).data, status.HTTP_202_ACCEPTED)


class Jobs(Endpoint[Job]):
    """Your background jobs. Ask again until `status` is `done` or `failed`."""

    serializer_class = JobSerializer
    filterset_class = JobFilter
    lookup_value_regex = "[0-9a-f-]{36}"
    writes = Permission.VIEW

    def visible(self) -> QuerySet[Job]:
        return queries.jobs(self.user)

    @extend_schema(responses={(200, "application/octet-stream"): bytes})
    @action(detail=True)
    def file(self, request: Request, pk: str) -> FileResponse:
        job = self.get_object()
        if not job.file:
            raise ConflictError(_("This job has no file, or none yet."))
        return file_of(job)

    @extend_schema(request=None, responses={202: JobSerializer})
    @action(["post"], detail=True)
    def retry(self, request: Request, pk: str) -> Response:
        """Queue a failed job again."""
        return job_accepted(jobs.retry(self.user, self.get_object()), request)
