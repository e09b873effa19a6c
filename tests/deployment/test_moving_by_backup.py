"""The commands themselves: a backup of a running SQLite installation moves it to PostgreSQL, and mends it."""

import json
import os
from urllib.parse import urlsplit
from urllib.request import Request, urlopen
from zipfile import ZipFile

import psycopg
import pytest

from tests.processes import Installation
from tests.shaftbook.backup.releases import BACKUPS

RENEWED = ("tables/core_checkpoint.jsonl", "tables/catalog_intervalrule.jsonl")


@pytest.fixture
def empty_postgres():
    if not (url := os.environ.get("DATABASE_URL")):
        pytest.skip("It needs a PostgreSQL server in DATABASE_URL.")
    name = f"shaftbook_moved_{os.getpid()}"
    with psycopg.connect(url, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
        yield urlsplit(url)._replace(path=f"/{name}").geturl()
        server.execute(f"DROP DATABASE {name} WITH (FORCE)")


def members(path):
    """Parsed, since PostgreSQL keeps JSON in an order of its own."""
    with ZipFile(path) as backup:
        files = {name: backup.read(name) for name in backup.namelist() if name.startswith("files/")}
        tables = [name for name in backup.namelist() if name.startswith("tables/") and name not in RENEWED]
        return files | {name: sorted(map(canonical, backup.read(name).splitlines())) for name in tables}


def canonical(line):
    return json.dumps(json.loads(line, parse_int=float), sort_keys=True)


def succeeded(done):
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_from_a_damaged_sqlite_file_to_a_running_server_to_postgresql(tmp_path, empty_postgres):
    small = Installation(tmp_path)
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "shaftbook.sqlite3").write_bytes(b"damaged " * 1000)
    refused = small.run("restore", BACKUPS[-1])
    assert (refused.returncode, "add --force" in refused.stderr) == (2, True)
    assert "is kept in" in succeeded(small.run("restore", BACKUPS[-1], "--force"))
    assert [path.read_bytes()[:7] for path in (tmp_path / "data" / "backups").glob("*.sqlite3")] == [b"damaged"]

    token = succeeded(small.run("user", "add", "script", "--role", "manager", "--token")).splitlines()[-1]
    with small.serving() as server:
        body = b"vehicle=KEPT-1&date=2025-11-01&odometer_km=170000"
        urlopen(Request(f"{server.url}/api/v1/readings/", body, {"Authorization": f"Bearer {token}"})).close()
        succeeded(small.run("backup", "small.zip"))

    large = Installation(tmp_path, DATABASE_URL=empty_postgres, SHAFTBOOK_DATA_DIR=str(tmp_path / "large"))
    succeeded(large.run("restore", "small.zip"))
    succeeded(large.run("backup", "large.zip"))
    moved = members(tmp_path / "large.zip")
    original, audit_log = members(tmp_path / "small.zip"), "tables/core_auditentry.jsonl"
    (added,) = set(moved[audit_log]) - set(original[audit_log])
    assert '"restored"' in added
    assert moved == original | {audit_log: sorted([*original[audit_log], added])}
    assert any('"2025-11-01", 170000.0' in row for row in moved["tables/fleet_reading.jsonl"])
    assert any(name.startswith("files/photos/") for name in moved)
