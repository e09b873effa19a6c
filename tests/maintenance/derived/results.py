"""What Shaftbook derives for the fixed fleet, as text, and the file in which that is recorded."""

from difflib import unified_diff
from itertools import groupby, islice
from pathlib import Path

from fleet.models import Shaft, Vehicle
from maintenance.derive import rebuild
from maintenance.models import DueState, Service
from maintenance.reports.services.trend import refresh_trend
from sizing.models import VehicleDriveline
from sizing.services import background, outdating
from tests.maintenance.derived.fleet import enter_fleet

FILE = Path(__file__).with_name("results.txt")
RECORD = "./run test -n0 tests/maintenance/derived/record.py"
_METERS = "odometer_km km_read_on km_offset hours hours_read_on hours_offset read_on lacks_a_shaft"
# All of it, but for the source of the interval, which is wording.
_DUE = " ".join(
    each.name
    for each in DueState._meta.concrete_fields
    if not each.is_relation and each.name not in ("id", "kind", "interval_source")
)


def derived_results():
    """Enter the fleet, and derive all of it again as an upgrade does."""
    enter_fleet()
    marked = VehicleDriveline.objects.exclude(verification__staleness="").values_list(
        "vehicle__fleet_number", flat=True
    )
    lines = [f"marked as out of date: {', '.join(sorted(marked))}"]
    rebuild()
    outdating.follow_catalogue()
    background.verify_stale()
    refresh_trend()
    for vehicle in Vehicle.objects.order_by("pk"):
        lines += ["", f"[{vehicle.fleet_number}]", *_vehicle(vehicle), *_orders(vehicle), *_driveline(vehicle)]
    for shaft in Shaft.objects.filter(installations=None).order_by("pk"):
        lines += ["", f"[{shaft.serial}, never fitted]", *_inspections(shaft.inspections)]
    return lines


def recorded(file=FILE):
    """The version in the file, and its results."""
    heading, *lines = file.read_text("utf-8").splitlines()
    return int(heading.removeprefix("version ")), lines


def check(version, results, file=FILE):
    recorded_version, recorded_results = recorded(file)
    if version != recorded_version:
        raise AssertionError(f"The results on record are those of version {recorded_version}. Run: {RECORD}")
    if results != recorded_results:
        difference = unified_diff(recorded_results, results, "recorded", "derived", lineterm="", n=1)
        raise AssertionError(
            "The same history gives other results than before. If that is meant, raise VERSION in "
            f"maintenance/derive.py, so that installations rebuild, and then run: {RECORD}\n"
            + "\n".join(islice(difference, 60))
        )


def record(version, results, file=FILE):
    recorded_version, _ = recorded(file)
    if version <= recorded_version:
        raise AssertionError(
            f"Nothing was recorded. First raise VERSION in maintenance/derive.py above {recorded_version}."
        )
    file.write_text("\n".join([f"version {version}", *results, ""]), "utf-8", newline="\n")


def _vehicle(vehicle):
    yield _line("vehicle", vehicle, _METERS)
    for each in vehicle.readings.order_by("date", "pk"):
        yield _line(f"reading {each.date}", each, "odometer_km km_verdict km_offset hours hours_verdict hours_offset")
    for each in vehicle.installations.filter(shaft__serial__isnull=False).order_by("pk"):
        yield _line(f"installation {_name(each.shaft)}", each, "km_run km_estimated hours_run hours_estimated")
    for each in Service.objects.filter(vehicle=vehicle, voided_at=None).order_by("date", "kind", "pk"):
        yield f"service {each.date}: {each.kind}"
    yield from _inspections(vehicle.inspections)
    yield from sorted(_line(f"hold {each.cause}", each, "since position piece") for each in vehicle.holds.all())
    if hasattr(vehicle, "outage"):
        yield "noted for the out-of-service mail"
    yield from sorted(
        _line(f"due {each.kind} {each.installation.position}", each, _DUE) for each in vehicle.due_states.all()
    )
    months = groupby(vehicle.past_standings.order_by("day"), key=lambda month: month.standing)
    yield "trend: " + ", ".join(f"{status or 'none'} from {next(days).day}" for status, days in months)


def _inspections(inspections):
    for inspection in inspections.order_by("pk"):
        yield _line(f"inspection {inspection.date} of {_name(inspection.shaft)}", inspection, "outcome is_repeat")
        for defect in inspection.defects.order_by("item"):
            yield _line(f"  defect {defect.item}", defect, "severity closed_on closure")


def _orders(vehicle):
    for order in vehicle.work_orders.order_by("pk"):
        yield _line("order" if order.is_service else f"{order.work.lower()} order", order, "status done_on depot")
        for task in order.tasks.order_by("kind"):
            yield f"  task {task.kind}: {task.state}"
    for conversion in vehicle.conversions.order_by("pk"):
        yield f"conversion: {conversion.status}"


def _driveline(vehicle):
    for driveline in VehicleDriveline.objects.filter(vehicle=vehicle):
        yield _line("driveline", driveline, "failing_since")
        yield _line("verification", driveline.verification, "verdict margin")
        for run in driveline.verification.facts.runs:
            for each in run.result.checks:
                yield _line(f"  check {run.position} {each.id}", each, "shaft verdict value limit state")
            for each in run.result.figures:
                yield _line(f"  figure {run.position} {each.id}", each, "shaft value")


def _name(shaft):
    return shaft.serial or "an unidentified shaft"


def _line(heading, row, names):
    """Empty values are left out. A zero is not empty."""
    values = {name: getattr(row, name) for name in names.split()}
    shown = [
        f"{name}={_text(value)}" for name, value in values.items() if value is not False and value not in (None, "")
    ]
    return " ".join([f"{heading}:", *shown])


def _text(value):
    if isinstance(value, float):  # Rounded, as the last digits differ from one machine to another.
        return f"{round(value, 3) + 0.0:.10g}"
    return getattr(value, "value", value)
