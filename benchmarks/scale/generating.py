"""A fleet with five years of services, and files with a hundred weekly readings for each vehicle."""

import csv
from collections import Counter, defaultdict
from collections.abc import Iterator
from random import Random
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.db import connection, models, transaction
from django.utils import timezone

from benchmarks.scale.lives import WEEKS, Life, live
from benchmarks.scale.timings import Timing, clock
from catalog.choices import ServiceKind
from catalog.models import Product
from catalog.queries import IntervalTable
from core.accounts.permissions import COMMAND_LINE
from core.accounts.services import users
from core.database.bulk import batches, insert_rows
from core.models import Role
from fleet.choices import ReadingSource
from fleet.models import Installation, Reading, Shaft, Vehicle
from fleet.rules.layouts import positions_of
from fleet.services.depots import save_depot
from maintenance.choices import OrderStatus, TaskState
from maintenance.derive import rebuild
from maintenance.models import Service, Task, WorkOrder
from shaftbook import installation
from shaftbook.demo.profiles import PROFILES

READINGS_FOLDER = settings.SHAFTBOOK_DATA_DIR / "readings"
VEHICLES_PER_DEPOT = 200
READINGS_EACH = 100
STATISTICS_AFTER = 999  # vehicles. Until then, PostgreSQL checks foreign keys as if the tables were empty.
_VEHICLES_IN_A_FILE = 10_000  # An import takes two million rows at most.
_LAYOUTS = ("4x2", "6x4", "4x4", "6x6")  # one to four shafts
_PROFILES = [each for each in PROFILES if each.km_per_day]
_SLIPS = 0.01  # of the readings have a digit too many


def measure(size: int) -> Iterator[Timing]:
    start = clock()
    call_command("migrate", verbosity=0)
    installation.prepare()
    for role in Role.values:
        users.add_user(COMMAND_LINE, username=role, role=role)
    rows = _FleetRows()
    READINGS_FOLDER.mkdir()
    for numbers in batches(range(size), _VEHICLES_IN_A_FILE):
        with (READINGS_FOLDER / f"from-{numbers[0]}.csv").open("w", newline="") as file:
            log = csv.writer(file)
            log.writerow(["vehicle", "date", "odometer_km", "hours"])
            for at_one_depot in batches(numbers, VEHICLES_PER_DEPOT):
                log.writerows(_add_depot(rows, at_one_depot))
                if STATISTICS_AFTER in at_one_depot:
                    update_statistics()
    update_statistics()
    rebuild()
    update_statistics()
    counts = f"{size:,} vehicles, {rows.count[Shaft]:,} shafts, {rows.count[Service]:,} services"
    yield Timing("Generate the fleet", clock() - start, note=counts)


@transaction.atomic
def _add_depot(rows: "_FleetRows", numbers: list[int]) -> list[tuple[Any, ...]]:
    """Returns its vehicles' readings, by date."""
    depot = save_depot(COMMAND_LINE, None, name=f"Depot {numbers[0] // VEHICLES_PER_DEPOT + 1}")
    readings = [each for number in numbers for each in rows.add_vehicle(number, depot.pk)]
    rows.insert()
    return sorted(readings, key=lambda reading: reading[1])


def update_statistics() -> None:
    """As autovacuum does within a minute or two, where it is on."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("VACUUM ANALYZE")


class _FleetRows:
    """Rows that wait to be inserted. The tables start empty, so each row's id is known by counting."""

    def __init__(self) -> None:
        self._products, self._intervals = Product.objects.in_bulk(field_name="code"), IntervalTable()
        self._waiting: dict[type[models.Model], list[dict[str, Any]]] = defaultdict(list)
        self.count = Counter[type[models.Model]]()

    def add_vehicle(self, number: int, depot: int) -> list[tuple[Any, ...]]:
        """Returns its lines in the file of readings."""
        random, name = Random(number), f"V{number:06}"
        profile, layout = random.choice(_PROFILES), _LAYOUTS[number % len(_LAYOUTS)]
        code, flange = random.choice(profile.shafts)
        product, duty_class = self._products[code], profile.duty_class.value
        intervals = {kind: self._intervals.interval(duty_class, kind, product) for kind in ServiceKind.values}
        life = live(random, profile, intervals, timezone.localdate())
        names = {"fleet_number": name, "key": name.lower(), "registration": f"SB {number}", "vin": f"BENCH{number:012}"}
        facts = {"duty_class": duty_class, "layout": layout, "operator": f"Operator {number % 3 + 1}"}
        vehicle = self._add(Vehicle, depot=depot, in_service=str(life.first_day), **names, **facts)
        fitting = {"installed_on": str(life.first_day), "installed_reading": self._reading(vehicle, life, 0)}
        shafts = {}
        for position in positions_of(layout):
            serial = f"s{self.count[Shaft]:07}"
            shafts[position.value] = self._add(Shaft, serial=serial, key=serial, product=product.pk, flange=flange)
            self._add(Installation, shaft=shafts[position], vehicle=vehicle, position=position.value, **fitting)
        for week, kinds in life.visits:
            self._visit(vehicle, depot, shafts, str(life.day(week)), self._reading(vehicle, life, week), kinds)
        visited = {week for week, _kinds in life.visits}  # Those have their reading already.
        weeks = [week for week in range(WEEKS) if week not in visited][-READINGS_EACH:]
        weekly = ((life.day(week), *life.meters(week)) for week in weeks)
        return [(name, day, round(km * 10) if random.random() < _SLIPS else km, hours) for day, km, hours in weekly]

    def insert(self) -> None:
        patterns = (
            Vehicle(),
            Reading(source=ReadingSource.SERVICE),
            Shaft(),
            Installation(),
            WorkOrder(status=OrderStatus.DONE, done_by=Role.TECHNICIAN, created_at=timezone.now()),
            Service(),
            Task(state=TaskState.DONE, piece=1),
        )
        for pattern in patterns:
            rows = self._waiting.pop(type(pattern))
            insert_rows(pattern, list(rows[0]), (tuple(row.values()) for row in rows))

    def _visit(
        self, vehicle: int, depot: int, shafts: dict[str, int], day: str, reading: int, kinds: list[str]
    ) -> None:
        order = self._add(WorkOrder, vehicle=vehicle, depot=depot, planned_for=day, done_on=day)
        for position, shaft in shafts.items():
            for kind in kinds:
                service = self._add(Service, kind=kind, date=day, shaft=shaft, vehicle=vehicle, reading=reading)
                self._add(Task, order=order, shaft=shaft, kind=kind, position=position, service=service)

    def _reading(self, vehicle: int, life: Life, week: int) -> int:
        km, hours = life.meters(week)
        return self._add(Reading, vehicle=vehicle, date=str(life.day(week)), odometer_km=km, hours=hours)

    def _add(self, model: type[models.Model], **values: Any) -> int:
        self._waiting[model].append(values)
        self.count[model] += 1
        return self.count[model]
