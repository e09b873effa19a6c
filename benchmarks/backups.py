"""Times `backup` and `restore` for a million readings, and takes their peak memory.

./run tool python benchmarks/backups.py [URL of an empty PostgreSQL database]
"""

import os
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

COMMAND = Path(sys.executable).with_name("shaftbook")
READINGS = 1_000_000


def run(label: str, folder: Path, *args: object, url: str = "") -> None:
    env = {**os.environ, "SHAFTBOOK_DATA_DIR": str(folder), "DATABASE_URL": url}
    start = time.monotonic()
    process = subprocess.Popen([COMMAND, *map(str, args)], env=env, stdout=subprocess.DEVNULL)
    _pid, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{label} failed.")
    seconds, cpu = time.monotonic() - start, usage.ru_utime + usage.ru_stime
    print(f"{label:<24}{seconds:6.1f} s, {cpu:5.1f} s of CPU, {usage.ru_maxrss / 1024:4.0f} MB", flush=True)


def multiply_readings(path: Path) -> None:
    """Copies of the demo's readings will do: a backup does not judge them."""
    with closing(sqlite3.connect(path)) as database, database:
        columns = ", ".join(row[1] for row in database.execute("PRAGMA table_info(fleet_reading)") if row[1] != "id")
        while missing := READINGS - database.execute("SELECT count(*) FROM fleet_reading").fetchone()[0]:
            database.execute(
                f"INSERT INTO fleet_reading ({columns}) SELECT {columns} FROM fleet_reading LIMIT {missing}"
            )


with tempfile.TemporaryDirectory() as name:
    root, file = Path(name), Path(name, "backup.zip")
    run("demo", root / "a", "demo", "--vehicles", 20)
    multiply_readings(root / "a" / "shaftbook.sqlite3")
    run("backup, SQLite", root / "a", "backup", file)
    print(f"The file has {file.stat().st_size / 1e6:.0f} MB.", flush=True)
    run("restore, SQLite", root / "b", "restore", file)
    for url in sys.argv[1:]:
        run("restore, PostgreSQL", root / "c", "restore", file, url=url)
        run("backup, PostgreSQL", root / "c", "backup", file, url=url)
