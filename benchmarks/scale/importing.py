"""Importing the fleet's readings, beside `csv` and a bare `executemany` into an indexed table."""

import csv
import io
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from django.core.management import call_command
from django.db import connection, transaction

from benchmarks.scale.generating import READINGS_FOLDER, update_statistics
from benchmarks.scale.timings import Timing, timed
from core.database.bulk import batches
from fleet.models import Reading


def measure() -> Iterator[Timing]:
    files, before = sorted(READINGS_FOLDER.iterdir()), Reading.objects.count()
    floor = _floor(files[0]) * len(files)  # They are of one size.
    seconds = sum(timed(partial(call_command, "import", "readings", each, stdout=io.StringIO())) for each in files)
    update_statistics()
    yield Timing("Import the readings", seconds, floor, most=4, note=f"{Reading.objects.count() - before:,} readings")


def _floor(path: Path) -> float:
    with connection.cursor() as cursor, path.open(newline="") as file:
        key = "BIGSERIAL" if connection.vendor == "postgresql" else "INTEGER"
        cursor.execute(f"CREATE TABLE bare (id {key} PRIMARY KEY, vehicle TEXT, date TEXT, km TEXT, hours TEXT)")
        cursor.execute("CREATE INDEX bare_by_vehicle ON bare (vehicle, date)")

        @transaction.atomic
        def insert() -> None:
            for rows in batches(csv.reader(file), 20_000):
                cursor.executemany("INSERT INTO bare (vehicle, date, km, hours) VALUES (%s, %s, %s, %s)", rows)

        seconds = timed(insert)
        cursor.execute("DROP TABLE bare")
    return seconds
