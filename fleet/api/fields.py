from typing import Any

from core.api.base import ApiFigureField, NameField
from fleet import queries

OPTIONAL: dict[str, Any] = {"required": False, "allow_null": True}


def vehicle_field(**options: Any) -> NameField:
    return NameField(queries.vehicle_by_number, "fleet_number", help_text="The fleet number.", **options)


def depot_field(**options: Any) -> NameField:
    return NameField(queries.depot_by_name, "name", help_text="The depot's name.", **options)


def meter_field() -> ApiFigureField:
    return ApiFigureField(**OPTIONAL)
