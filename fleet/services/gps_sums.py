from datetime import date

from fleet.choices import ReadingSource
from fleet.models import Vehicle
from fleet.services.intake import Intake


class GpsSums:
    """Kept for callers of release 0.1.0. A GPS sum is now stored like any feed's value, and the filter judges it."""

    def __init__(self, intake: Intake) -> None:
        self._intake = intake.alongside(ReadingSource.GPS)
        self.with_odometer: set[int] = set()

    def add(self, vehicle: Vehicle, day: date, km: float, hours: float | None) -> None:
        self._intake.add(vehicle, day, km, hours)

    def settle(self) -> list[str]:
        self._intake.store()
        return []
