from typing import Any

from core.api.base import NameField
from maintenance.orders.queries import technician_by_name


def technician_field(**options: Any) -> NameField:
    return NameField(technician_by_name, "username", help_text="The technician's user name.", **options)
