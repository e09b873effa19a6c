from contextlib import AbstractContextManager

from django.utils.translation import gettext as _

from core.importing import Importer, ImportOptions
from core.permissions import Actor, Permission, may
from core.tables.columns import Field, Type
from core.text import match_key
from core.validation import fields_renamed, refusal
from fleet import queries
from fleet.models import Depot, Vehicle
from fleet.queries.attention import held_readings
from fleet.services.changes import changing_many
from fleet.services.depots import save_depot
from fleet.services.vehicles import add_vehicle

VEHICLE_NAMES = (
    *("fleet no", "fleet number", "fleet id", "fleet", "vehicle no", "vehicle number", "vehicle id"),
    *("unit", "unit no", "unit number", "unit id", "asset", "asset id", "asset no", "asset number"),
    *("bus", "bus no", "bus number", "truck", "truck no", "equipment id", "fahrzeug"),
)
ODOMETER = Field("odometer_km", Type.DISTANCE, ("odometer", "odometer reading", "odo", "mileage", "km", "km stand"))
HOURS = Field("hours", Type.HOURS, ("engine hours", "operating hours", "hour meter", "hrs", "betriebsstunden"))
# What --add-vehicles needs to know in a file that is not about vehicles.
FOR_NEW_VEHICLES = (Field("duty_class", Type.CHOICE, extra=True), Field("depot", extra=True))


class FleetImporter(Importer):
    """Finds the vehicles and depots that rows name, and adds them where that is asked for."""

    def __init__(self, actor: Actor, options: ImportOptions) -> None:
        super().__init__(actor, options)
        self._vehicles: dict[str, Vehicle] = {}
        self._before = self._totals()

    def batch(self) -> AbstractContextManager[object]:
        return changing_many(self.actor)

    def forget(self) -> None:
        self._vehicles.clear()

    def notes(self) -> list[str]:
        return [
            f"{label}: {count - self._before[label]}."
            for label, count in self._totals().items()
            if count > self._before[label]
        ]

    def has_found(self, fleet_number: str) -> bool:
        return match_key(fleet_number) in self._vehicles

    def vehicle(self, values: dict[str, str]) -> Vehicle:
        key = match_key(values["vehicle"])
        if key not in self._vehicles:
            self._vehicles[key] = queries.vehicles(self.actor).filter(key=key).first() or self._new_vehicle(values)
        return self._vehicles[key]

    def depot(self, name: str | None) -> Depot | None:
        if not name:
            return None
        if may(self.actor, Permission.ADMINISTER) and not Depot.objects.filter(key=match_key(name)).exists():
            with fields_renamed(name="depot"):
                return save_depot(self.actor, None, name=name)
        return queries.depot_by_name(self.actor, name)

    def _new_vehicle(self, values: dict[str, str]) -> Vehicle:
        if not self.options.add_vehicles:
            raise refusal("vehicle", _("There is no such vehicle. Import it first, or use --add-vehicles."))
        with fields_renamed(fleet_number="vehicle"):
            return add_vehicle(
                self.actor,
                fleet_number=values["vehicle"],
                duty_class=values.get("duty_class", ""),
                depot=self.depot(values.get("depot")),
            )

    def _totals(self) -> dict[str, int]:
        totals = {
            _("New depots"): queries.depots(self.actor).count(),
            _("Readings held for review, as they do not fit the others"): held_readings(self.actor).count(),
        }
        if self.options.add_vehicles:
            totals[_("New vehicles")] = queries.vehicles(self.actor).count()
        return totals
