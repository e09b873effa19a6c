from dataclasses import dataclass

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from core.units.text import quantity


@dataclass(frozen=True)
class Interval:
    km: int | None
    months: int | None
    hours: int | None
    source: str

    def __str__(self) -> str:
        limits = [
            quantity(self.km, "km") if self.km else "",
            ngettext("%d month", "%d months", self.months) % self.months if self.months else "",
            quantity(self.hours, "h") if self.hours else "",
        ]
        return _(" or ").join(filter(None, limits))
