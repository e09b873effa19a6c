from datetime import date

from django.utils.translation import gettext as _

from core.batches import batches
from core.validation import check_past
from fleet.choices import ReadingSource
from fleet.models import Reading, Vehicle
from fleet.rules.intake import checked_value
from fleet.services.intake import Intake

_NAMED = 10


class GpsSums:
    """A tracker's sum of its fixes begins when it is set up. It stands in only for an odometer that was never read."""

    def __init__(self, intake: Intake) -> None:
        self._intake = intake
        self._waiting: list[tuple[Vehicle, date, float, float | None]] = []
        self.with_odometer: set[int] = set()
        """The vehicles whose odometer is in this batch."""

    def add(self, vehicle: Vehicle, day: date, km: float, hours: float | None) -> None:
        check_past("date", day, vehicle.today)
        self._waiting.append((vehicle, day, checked_value("odometer_km", km), hours and checked_value("hours", hours)))

    def settle(self) -> list[str]:
        """Store the sums that count. The hours beside the others go on to the intake. Returns notes."""
        read = Reading.objects.filter(voided_at=None, odometer_km__gt=0).exclude(source=ReadingSource.GPS).order_by()
        for ids in batches({vehicle.pk for vehicle, *_rest in self._waiting} - self.with_odometer):
            self.with_odometer.update(read.filter(vehicle__in=ids).values_list("vehicle", flat=True).distinct())
        sums, passed_over = self._intake.alongside(ReadingSource.GPS), set[str]()
        for vehicle, day, km, hours in self._waiting:
            if vehicle.pk not in self.with_odometer:
                sums.add(vehicle, day, km, hours)
                continue
            passed_over.add(str(vehicle))
            if hours:
                self._intake.add(vehicle, day, None, hours)
        sums.store()
        named = ", ".join(sorted(passed_over)[:_NAMED]) + " …" * (len(passed_over) > _NAMED)
        return [_("The GPS sum was not used for vehicles that have an odometer reading: %s.") % named] if named else []
