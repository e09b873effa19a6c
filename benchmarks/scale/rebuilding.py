"""Deriving everything again, beside reading the same history through a bare cursor and upserting as many rows."""

from collections.abc import Iterator

from django.db import connection, transaction

from benchmarks.scale.generating import update_statistics
from benchmarks.scale.timings import Timing, timed
from maintenance.derive import rebuild
from maintenance.models import DueState

_HISTORY = (
    "SELECT id, vehicle_id, date, odometer_km, hours, km_ruling, hours_ruling FROM fleet_reading"
    " WHERE voided_at IS NULL AND vehicle_id BETWEEN %s AND %s",
    "SELECT kind, date, shaft_id, vehicle_id, position, piece, reading_id, is_starting_point, inspection_id, entered_at"
    " FROM maintenance_service WHERE voided_at IS NULL AND vehicle_id BETWEEN %s AND %s",
    "SELECT * FROM fleet_installation WHERE vehicle_id BETWEEN %s AND %s",
    "SELECT * FROM fleet_vehicle WHERE id BETWEEN %s AND %s",
)
_VEHICLES_AT_ONCE = 250


def measure() -> Iterator[Timing]:
    floor = _floor()
    update_statistics()
    yield Timing("Rebuild all due state", timed(rebuild), floor, most=3, note=f"{DueState.objects.count():,} tasks")


def _floor() -> float:
    """Seconds to read the history and upsert the result. Fetching the rows to upsert is not timed."""
    columns = [str(field.column) for field in DueState._meta.concrete_fields if not field.primary_key]
    upsert = (
        f"INSERT INTO maintenance_duestate ({', '.join(columns)}) VALUES ({', '.join(['%s'] * len(columns))})"
        f" ON CONFLICT (shaft_id, kind) DO UPDATE SET {', '.join(f'{each} = excluded.{each}' for each in columns)}"
    )
    with connection.cursor() as cursor:

        def read(query: str, *parameters: int) -> list[tuple[object, ...]]:
            cursor.execute(query, parameters)
            return cursor.fetchall()

        @transaction.atomic
        def read_and_upsert() -> None:
            for query in _HISTORY:
                read(query, *span)
            cursor.executemany(upsert, states)

        seconds, last = 0.0, DueState.objects.latest("vehicle_id").vehicle_id
        for first in range(1, last + 1, _VEHICLES_AT_ONCE):
            span = first, first + _VEHICLES_AT_ONCE - 1
            states = read(
                f"SELECT {', '.join(columns)} FROM maintenance_duestate WHERE vehicle_id BETWEEN %s AND %s", *span
            )
            seconds += timed(read_and_upsert)
    return seconds
