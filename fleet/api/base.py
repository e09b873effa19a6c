"""Fields and checks that the endpoints of the fleet and of the apps above it share."""

from typing import Any, TypeVar

from django.db.models import Model
from rest_framework import serializers

from core.api.base import ApiFigureField, Endpoint, NameField, ReasonInput
from fleet import queries
from fleet.services.corrections import require_corrector

OPTIONAL: dict[str, Any] = {"required": False, "allow_null": True}
M = TypeVar("M", bound=Model)


def vehicle_field(**options: Any) -> NameField:
    return NameField(queries.vehicle_by_number, "fleet_number", help_text="The fleet number.", **options)


def depot_field(**options: Any) -> NameField:
    return NameField(queries.depot_by_name, "name", help_text="The depot's name.", **options)


def meter_field() -> ApiFigureField:
    return ApiFigureField(**OPTIONAL)


class VoidInput(ReasonInput):
    void_reading = serializers.BooleanField(default=False, help_text="Also void the meter reading that came with it.")


def to_correct(endpoint: Endpoint[M]) -> M:
    """The record that the request names. A user who may not correct it is refused before the body is judged."""
    record = endpoint.get_object()
    require_corrector(endpoint.user, record)
    return record
