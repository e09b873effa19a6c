from typing import Any

from django.core import exceptions
from rest_framework import status
from rest_framework.exceptions import ValidationError
from rest_framework.response import Response
from rest_framework.views import exception_handler

from core.validation import ConflictError, messages_by_field


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    """A service's refusal is a 400 that names the field, or a 409 where the record's state is in the way."""
    if isinstance(error, ConflictError):
        return Response({"detail": " ".join(error.messages)}, status.HTTP_409_CONFLICT)
    if isinstance(error, exceptions.ValidationError):
        error = ValidationError(
            {field or "non_field_errors": texts for field, texts in messages_by_field(error).items()}
        )
    return exception_handler(error, context)
