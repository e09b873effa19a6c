from django.db.models import QuerySet
from django.http import FileResponse
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse

from core import queries
from core.api.base import Endpoint, IdField, ModelSerializer, no_content
from core.api.idempotency import SecretResponse
from core.filters import AuditFilter, JobFilter
from core.models import ApiToken, AuditEntry, Job
from core.permissions import Permission
from core.services import jobs, tokens
from core.validation import ConflictError
from core.views.jobs import file_of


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


class AuditEntrySerializer(ModelSerializer[AuditEntry]):
    class Meta:
        model = AuditEntry
        fields = ["id", "at", "actor", "action", "subject_type", "subject_id", "subject", "details"]


class AuditLog(Endpoint[AuditEntry]):
    """Every change, newest first."""

    serializer_class = AuditEntrySerializer
    filterset_class = AuditFilter
    reads = Permission.ADMINISTER

    def visible(self) -> QuerySet[AuditEntry]:
        return queries.audit_entries(self.user)
