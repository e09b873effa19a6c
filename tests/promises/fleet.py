"""The state machine's fleet in the product: three trucks and four shafts, found by the names that the book uses."""

from datetime import timedelta

from fleet.models import Installation, Shaft, Vehicle
from tests.factories import TODAY, make_shaft, make_vehicle
from tests.promises.book import Place

LAYOUTS = {"A": "4x2", "B": "6x4", "C": "4x2"}
FIRST_PLACES = [Place("A", "rear"), Place("B", "rear"), Place("B", "inter-axle"), Place("C", "rear")]
PLACES = [*FIRST_PLACES, Place("A", "rear", 2)]
SERIALS = ["S1", "S2", "S3", "S4"]
LONG_AGO = TODAY - timedelta(days=400)


def odometer(day):
    return 100_000 + 200 * (day - LONG_AGO).days


class Fleet:
    def __init__(self, depot, prefix=""):
        self.prefix = prefix
        for number, layout in LAYOUTS.items():
            make_vehicle(prefix + number, layout=layout, depot=depot)
        for serial in SERIALS:
            make_shaft(prefix + serial, depot=depot)

    def vehicle(self, number):
        return Vehicle.objects.get(fleet_number=self.prefix + number)

    def shaft(self, name):
        if isinstance(name, str):
            return Shaft.objects.get(serial=self.prefix + name)
        here = {"vehicle__fleet_number": self.prefix + name.vehicle, "position": name.position, "piece": name.piece}
        return Installation.objects.get(shaft__serial=None, **here).shaft

    def name_of(self, shaft):
        return shaft.serial.removeprefix(self.prefix) if shaft.serial else self.place_of(shaft.installations.get())

    def place_of(self, installation):
        number = installation.vehicle.fleet_number.removeprefix(self.prefix)
        return Place(number, installation.position, installation.piece)

    def subject(self, name):
        """The arguments that name a vehicle, a place or a shaft to `record_service`."""
        if isinstance(name, Place):
            return {"vehicle": self.vehicle(name.vehicle), "position": name.position, "piece": name.piece}
        return {"vehicle": self.vehicle(name)} if name in LAYOUTS else {"shaft": self.shaft(name)}
