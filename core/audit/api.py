from django.db.models import QuerySet

from core.accounts.permissions import Permission
from core.api.base import Endpoint, ModelSerializer
from core.audit.queries import AuditFilter, audit_entries
from core.models import AuditEntry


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
        return audit_entries(self.user)
