from dataclasses import dataclass

from django.db.models import Q
from django.utils.translation import gettext as _

from catalog.choices import DutyClass
from fleet.models import Depot


@dataclass(frozen=True)
class Selection:
    """A part of the fleet. What is left empty does not narrow it."""

    depot: Depot | None = None
    operator: str = ""
    duty_class: str = ""

    def __str__(self) -> str:
        names = [self.depot, self.operator, self.duty_class and DutyClass(self.duty_class).label]
        return ", ".join(str(name) for name in names if name) or _("All vehicles")

    def where(self, vehicle: str = "") -> Q:
        """A filter for vehicles, or for any model that reaches one by the lookup `vehicle`."""
        prefix = f"{vehicle}__" if vehicle else ""
        return Q(**{prefix + name: value for name, value in vars(self).items() if value})

    @property
    def query(self) -> dict[str, str]:
        """The query parameters that filter a list to this part of the fleet."""
        return {name: str(value) for name, value in vars(self).items() if value}


WHOLE_FLEET = Selection()
