"""Time and peak memory of `shaftbook import readings`, beside `csv` and a bare `executemany` into an indexed table.

    ./run tool python benchmarks/importing.py [VEHICLES] [READINGS_EACH]

It works in a scratch folder, on SQLite. Times are processor seconds, so that other load counts for little.
"""

import csv
import os
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from datetime import date, timedelta
from pathlib import Path
from random import Random


def write_files(folder: Path, vehicles: int, each: int) -> None:
    """A weekly log in date order, in which one reading in a hundred has a digit too many."""
    random, first = Random(7), date.today() - timedelta(weeks=each + 1)  # noqa: DTZ011
    (folder / "vehicles.csv").write_text("vehicle,duty_class\n" + "".join(f"V{n},mixed\n" for n in range(vehicles)))
    odometers = [random.uniform(1000, 400_000) for _ in range(vehicles)]
    with (folder / "readings.csv").open("w") as file:
        file.write("vehicle,date,odometer_km\n")
        for week in range(each):
            for number in range(vehicles):
                odometers[number] += random.uniform(200, 2500)
                shown = odometers[number] * (10 if random.random() < 0.01 else 1)
                file.write(f"V{number},{first + timedelta(weeks=week)},{shown:.1f}\n")


def floor(folder: Path) -> float:
    start = time.process_time()
    with closing(sqlite3.connect(folder / "floor.sqlite3")) as database, (folder / "readings.csv").open() as file:
        database.execute("PRAGMA journal_mode=WAL")
        database.execute("CREATE TABLE reading (id INTEGER PRIMARY KEY, vehicle TEXT, date TEXT, odometer_km REAL)")
        database.execute("CREATE INDEX by_vehicle ON reading (vehicle, date)")
        database.executemany("INSERT INTO reading (vehicle, date, odometer_km) VALUES (?, ?, ?)", csv.reader(file))
        database.commit()
    return time.process_time() - start


def shaftbook(folder: Path, *arguments: str) -> tuple[float, float]:
    """Processor seconds, and peak memory in MB."""
    env = {name: value for name, value in os.environ.items() if name != "DATABASE_URL"}
    command = [str(Path(sys.executable).with_name("shaftbook")), *arguments]
    process = subprocess.Popen(command, cwd=folder, env=env | {"SHAFTBOOK_DATA_DIR": str(folder / "data")})
    _pid, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{' '.join(arguments)} failed.")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main(vehicles: int = 10_000, each: int = 100) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_files(folder, vehicles, each)
        bare = floor(folder)
        results = {
            f"{vehicles:,} vehicles": shaftbook(folder, "import", "vehicles", "vehicles.csv"),
            f"{vehicles * each:,} readings": shaftbook(folder, "import", "readings", "readings.csv"),
            "the same again": shaftbook(folder, "import", "readings", "readings.csv"),
            "deriving alone": shaftbook(folder, "rebuild"),
        }
    print(f"\n{'floor':20} {bare:6.1f} s")
    for label, (seconds, megabytes) in results.items():
        print(f"{label:20} {seconds:6.1f} s {seconds / bare:6.1f} × floor {megabytes:5.0f} MB")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
