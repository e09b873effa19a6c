from typing import Any

from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models


class KeyedRequest(models.Model):
    """A form, or a request with an Idempotency-Key, that was carried out, and the answer that a repeat gets."""

    # Null for a form that needs no sign-in.
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, null=True, related_name="+", db_index=False)
    key = models.CharField(max_length=200)
    digest = models.CharField(max_length=64)
    status = models.PositiveSmallIntegerField(null=True)
    answer = models.JSONField(null=True, encoder=DjangoJSONEncoder)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["user", "key"], name="one_request_per_key"),
            models.UniqueConstraint(fields=["key"], condition=models.Q(user=None), name="one_anonymous_use_of_a_key"),
        ]

    def __str__(self) -> str:
        return self.key

    def remember(self, digest: str, status: int, answer: Any) -> None:
        self.digest, self.status, self.answer = digest, status, answer
        self.save()
