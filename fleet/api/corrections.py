from typing import TypeVar

from django.db.models import Model
from rest_framework import serializers

from core.api.base import Endpoint, ReasonInput
from fleet.services.corrections import require_corrector

M = TypeVar("M", bound=Model)


class VoidInput(ReasonInput):
    void_reading = serializers.BooleanField(default=False, help_text="Also void the meter reading that came with it.")


def to_correct(endpoint: Endpoint[M]) -> M:
    """The record that the request names. A user who may not correct it is refused before the body is judged."""
    record = endpoint.get_object()
    require_corrector(endpoint.user, record)
    return record
