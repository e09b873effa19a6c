"""One new reading and one signed inspection, on a vehicle with a short history and on one with a long one."""

from collections.abc import Callable, Iterator
from datetime import timedelta
from itertools import count
from uuid import uuid4

from benchmarks.scale.furnishing import sign
from benchmarks.scale.timings import Timing, side_by_side
from catalog.choices import DutyClass, ServiceKind
from core.accounts.permissions import COMMAND_LINE
from fleet.choices import ReadingSource
from fleet.models import Depot, Vehicle
from fleet.services.changes import changing
from fleet.services.intake import Intake
from fleet.services.readings import record_reading
from fleet.services.vehicles import add_vehicle

_ROUNDS = 31
_KM_A_DAY, _HOURS_A_DAY = 250, 8


def measure() -> Iterator[Timing]:
    young, old = _vehicle(days=30), _vehicle(days=3653)
    for work, change in {"One new reading": _reading, "One signed inspection": _inspection}.items():
        short, long = side_by_side(change(young), change(old), rounds=_ROUNDS)
        yield Timing(work, short, most_growth=2, note="after a month of daily readings")
        yield Timing(f"{work}, after ten years", long, short, most=2, most_growth=2)


def _vehicle(days: int) -> Vehicle:
    vehicle = add_vehicle(
        COMMAND_LINE, fleet_number=uuid4().hex, duty_class=DutyClass.SITE, layout="6x4", depot=Depot.objects.first()
    )
    intake = Intake(COMMAND_LINE, ReadingSource.IMPORT)
    with changing([vehicle.pk]):
        for day in range(1, days + 1):
            intake.add(vehicle, vehicle.today - timedelta(days + 1 - day), _KM_A_DAY * day, _HOURS_A_DAY * day)
        intake.store()
    return Vehicle.objects.get(pk=vehicle.pk)


def _reading(vehicle: Vehicle) -> Callable[[], object]:
    km = count((vehicle.odometer_km or 0) + 1)
    return lambda: record_reading(COMMAND_LINE, vehicle, date=vehicle.today, odometer_km=next(km))


def _inspection(vehicle: Vehicle) -> Callable[[], object]:
    """Each call signs on a day of its own, as a second inspection on one day would record no service."""
    installation = vehicle.installations.select_related("shaft", "vehicle__depot")[0]
    days_ago = count(2 * _ROUNDS, -1)
    return lambda: sign(installation, ServiceKind.MINOR, days_ago=next(days_ago))
