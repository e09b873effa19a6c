"""Finds vehicles by whatever a file or a feed calls them, without a query for each row."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import filterfalse

from django.db.models import Func, Q, QuerySet, Value
from django.db.models.functions import Lower, Replace
from django.db.models.lookups import In

from core.database.lookups import IExact
from core.identifiers import match_key
from fleet.models import Vehicle

_MARKS = ("vin", "registration", "telematics_id")
_SEPARATORS = " -."
_WITHOUT_SEPARATORS = str.maketrans("", "", _SEPARATORS)
_FEW = 200


def mark_key(mark: str) -> str:
    """A VIN, plate or telematics ID (a *mark*) without case and separators, for comparing.

    >>> mark_key("ab12 CDE") == mark_key("AB-12-CDE")
    True
    """
    return mark.translate(_WITHOUT_SEPARATORS).casefold()


class VehicleIndex:
    def __init__(self, vehicles: Iterable[Vehicle]) -> None:
        self._by_number: dict[str, Vehicle] = {}
        self._by_mark: dict[tuple[str, str], list[Vehicle]] = defaultdict(list)
        for vehicle in vehicles:
            self.add(vehicle)

    def add(self, vehicle: Vehicle) -> None:
        self._by_number[vehicle.key] = vehicle
        for name in _MARKS:
            if key := mark_key(getattr(vehicle, name)):
                self._by_mark[name, key].append(vehicle)

    def remove(self, vehicle: Vehicle) -> None:
        del self._by_number[vehicle.key]
        for name in _MARKS:
            if key := mark_key(getattr(vehicle, name)):
                self._by_mark[name, key].remove(vehicle)

    def numbered(self, fleet_number: str) -> Vehicle | None:
        return self._by_number.get(match_key(fleet_number))

    def marked(self, mark: str, *names: str) -> list[Vehicle]:
        """The vehicles with `mark` in one of the fields `names`."""
        found = list(dict.fromkeys(each for name in names for each in self._by_mark.get((name, mark_key(mark)), [])))
        # A plate or a device can pass on from a vehicle that has left.
        return [vehicle for vehicle in found if not vehicle.left_on] or found


def answering_to(vehicles: QuerySet[Vehicle], names: Collection[str]) -> QuerySet[Vehicle]:
    """Narrows `vehicles` by fleet number, VIN or telematics ID, so that one message does not load a whole fleet."""
    if len(names) > _FEW:
        return vehicles
    found = Q(key__in=[match_key(name) for name in names])
    for field in ("vin", "telematics_id"):
        squeezed: Func = Lower(field)
        for separator in _SEPARATORS:
            squeezed = Replace(squeezed, Value(separator))
        found |= Q(In(squeezed, [mark_key(name) for name in names]))
        for name in filterfalse(str.isascii, names):  # The database may leave their letters as they are in LOWER.
            found |= Q(IExact(squeezed, name.translate(_WITHOUT_SEPARATORS)))
    return vehicles.filter(found)
