"""Recent events in the demo fleet, entered through the services so that every page has something to show."""

import json
from collections.abc import Iterator
from datetime import date, timedelta

from django.db.models import QuerySet

from catalog.choices import DutyClass, ServiceKind
from catalog.queries import product_by_code
from core.accounts.permissions import COMMAND_LINE
from core.models import Role, User
from fleet.choices import Departure, ReadingSource
from fleet.models import Depot, Reading, Vehicle
from fleet.services import installations, readings, shafts, vehicles
from fleet.services.changes import changing
from fleet.services.telematics import receive
from maintenance.orders.services import orders
from maintenance.planning.services import planning
from maintenance.schedule.services import overrides
from shaftbook.demo import inspections

NEWCOMERS = 2
"""Vehicles that the episodes add."""
SMALLEST_FLEET = 30
"""A smaller one lacks the vehicles that the episodes happen to."""


def play(users: dict[str, User], depots: list[Depot], today: date) -> None:
    planner, technician = users[Role.PLANNER], users[Role.TECHNICIAN]
    trucks = _of_class(DutyClass.LONG_DISTANCE)
    _stock_shelves(technician, depots, today)
    _swap_a_shaft(technician, next(trucks), today - timedelta(days=45))
    _mistype_readings(technician, next(trucks), next(_of_class(DutyClass.CITY_BUS)))
    _fall_silent(next(trucks), today - timedelta(days=40))
    _replace_odometer(next(trucks))
    vehicles.record_departure(planner, next(trucks), departure=Departure.SOLD, left_on=today)
    overrides.set_override(
        users[Role.MANAGER],
        vehicle=next(_of_class(DutyClass.MIXED)),
        kind=ServiceKind.REGREASE,
        km=20_000,
        months=5,
        reason="Salt and spray on the harbour run",
    )
    inspections.play(users, today)
    _plan(planner, technician)
    _buy_second_hand(planner, depots[0], today)


def _of_class(duty_class: str) -> Iterator[Vehicle]:
    return iter(Vehicle.objects.filter(duty_class=duty_class).order_by("pk"))


def _stock_shelves(actor: User, depots: list[Depot], today: date) -> None:
    for number, depot in enumerate(depots, start=1):
        shafts.add_shaft(
            actor,
            serial=f"SP{today:%y}-0000{number}",
            product=product_by_code("spicer-slip-2055"),
            flange="xs-180",
            depot=depot,
            received_on=today - timedelta(days=100 * number),
        )


def _swap_a_shaft(actor: User, truck: Vehicle, day: date) -> None:
    worn = truck.installations.get().shaft
    new = shafts.add_shaft(actor, serial=f"{worn.serial}R", product=worn.product, flange=worn.flange)
    # After its last service, or the new shaft would not explain the records of the old one.
    day = max([day, *(each.date + timedelta(days=1) for each in worn.services.all())])
    installations.fit_shaft(actor, new, truck, installed_on=day, swap=True)
    shafts.scrap_shaft(actor, worn, scrapped_on=day, reason="Tube dented by road debris")


def _mistype_readings(actor: User, extra_digit: Vehicle, dropped_digit: Vehicle) -> None:
    for vehicle, factor in ((extra_digit, 10), (dropped_digit, 0.1)):
        true = vehicle.readings.all()[2]
        readings.record_reading(actor, vehicle, date=true.date, odometer_km=round((true.odometer_km or 0) * factor))


def _fall_silent(truck: Vehicle, since: date) -> None:
    with changing([truck.pk]):
        _routine(truck).filter(date__gt=since).delete()


def _replace_odometer(truck: Vehicle) -> None:
    """Make the last readings start again from near zero, so that the review page suggests a replaced meter."""
    with changing([truck.pk]):
        latest = list(_routine(truck)[:3])
        start = (latest[-1].odometer_km or 0) - 900
        for reading in truck.readings.filter(date__gte=latest[-1].date):
            reading.odometer_km = (reading.odometer_km or 0) - start
            reading.save()


def _routine(vehicle: Vehicle) -> QuerySet[Reading]:
    return vehicle.readings.filter(source__in=(ReadingSource.TYPED, ReadingSource.FEED))


def _plan(planner: User, technician: User) -> None:
    """Only the next few days are planned, which leaves the visitor something to raise."""
    raised = planning.plan(planner, days=10).raised
    for order in raised[:1]:
        orders.start_order(technician, order)
    for order in raised[1:2]:
        orders.change_order(planner, order, notes="The driver reports a grease streak on the air tank.")


def _buy_second_hand(actor: User, depot: Depot, today: date) -> None:
    for number in range(1, NEWCOMERS + 1):
        vehicle = vehicles.add_vehicle(
            actor,
            fleet_number=f"N{number:02}",
            duty_class=DutyClass.MIXED,
            depot=depot,
            make="Scania",
            model="P 280",
            year=today.year - 4,
            layout="4x2",
        )
        readings.record_reading(actor, vehicle, date=today - timedelta(days=3), odometer_km=171_400 + 8_350 * number)


def receive_unknown_vehicles(today: date) -> None:
    """Send telematics from three vehicles that are not in the fleet list yet."""
    time = f"{today - timedelta(days=1)}T09:30:00Z"
    batch = [
        {
            "vin": "DEM0NEWTRUCK00001",
            "createdDateTime": time,
            "hrTotalVehicleDistance": 1_284_500,
            "totalEngineHours": 31.5,
        },
        {
            "EquipmentHeader": {"EquipmentID": "Hired dumper", "PIN": "DEM0DUMPER0000002"},
            "CumulativeOperatingHours": {"datetime": time, "Hour": 2240.5},
        },
        {
            "device": {"uniqueId": "000000000004711", "name": "Yard van"},
            "position": {"deviceTime": time, "attributes": {"odometer": 88_120_000}},
        },
    ]
    receive(COMMAND_LINE, json.dumps(batch).encode())
