from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.accounts.permissions import Permission
from core.api.base import Endpoint, ModelSerializer
from maintenance.mail.filters import LetterFilter
from maintenance.mail.queries import logged_mail
from maintenance.mail.services.sending import queue_test_mail
from maintenance.models.mail import Letter


class LetterSerializer(ModelSerializer[Letter]):
    class Meta:
        model = Letter
        fields = [
            "id",
            "user",
            "kind",
            "period",
            "status",
            "attempts",
            "error",
            "created_at",
            "tried_at",
            "next_try_at",
        ]


class MailLog(Endpoint[Letter]):
    """The mail log: your own mail, or for an administrator everyone's."""

    serializer_class = LetterSerializer
    filterset_class = LetterFilter
    writes = Permission.VIEW

    def visible(self) -> QuerySet[Letter]:
        return logged_mail(self.user)

    @extend_schema(request=None, responses={201: LetterSerializer})
    @action(["post"], detail=False)
    def test(self, request: Request) -> Response:
        """Send yourself a test mail. 409 without a mail server, or without your address."""
        return self.answer(queue_test_mail(self.user), created=True)
