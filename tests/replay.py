"""A slow fixture goes through the services once. Later tests that begin the same way get its SQL played back."""

import inspect
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import dataclass
from datetime import datetime
from functools import cache, wraps
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

import pytest
from django.apps import apps
from django.conf import settings
from django.db import connection
from django.db.backends.utils import CursorWrapper
from django.utils import timezone

_fixtures_so_far = []


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup():
    _fixtures_so_far.clear()


@pytest.hookimpl(tryfirst=True)
def pytest_fixture_setup(fixturedef, request):
    if fixturedef.scope == "function" and fixturedef.argnames:  # One without arguments has nothing to change.
        _fixtures_so_far.append((fixturedef.func, repr(getattr(request, "param", None))))


def replayed(fixture):
    """Goes below `@pytest.fixture`, on one that changes nothing but rows, stored files and the clock."""
    recordings = {}

    @wraps(fixture)
    def build(*, clock, **fixtures):
        if "clock" in signature.parameters:
            fixtures["clock"] = clock
        if not connection.in_atomic_block:  # A test that commits also runs the jobs that its fixtures queue.
            return fixture(**fixtures)
        beginning = (*_fixtures_so_far, _last_ids())
        if beginning in recordings:
            return recordings[beginning].play(clock)
        value, recordings[beginning] = _record(lambda: fixture(**fixtures))
        return value

    signature = inspect.signature(fixture)
    names = dict.fromkeys([*signature.parameters, "clock"])
    build.__signature__ = inspect.Signature([inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY) for name in names])
    return build


@dataclass(frozen=True)
class _Recording:
    value: object
    statements: list
    files: dict
    ended_at: datetime
    last_ids: tuple

    def play(self, clock):
        with connection.cursor() as cursor:
            for send, sql, params in self.statements:
                send(cursor, sql, params)
        assert _last_ids() == self.last_ids, "The fixture wrote something that was not recorded."
        for name, content in self.files.items():
            path = Path(settings.MEDIA_ROOT, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
        clock.move_to(max(self.ended_at, timezone.now()))
        return deepcopy(self.value)


def _record(build):
    statements, folder = [], Path(settings.MEDIA_ROOT)

    def note(execute, sql, params, many, context):
        params = list(params) if many else params
        if not sql.startswith("SELECT"):
            statements.append((CursorWrapper.executemany if many else CursorWrapper.execute, sql, params))
        return execute(sql, params, many, context)

    @contextmanager
    def note_copy(cursor, sql):
        """PostgreSQL's COPY goes past Django's wrappers."""
        rows = []
        yield SimpleNamespace(write_row=rows.append)
        statements.append((_copy, sql, rows))
        _copy(cursor, sql, rows)

    earlier = set(folder.rglob("*"))
    with connection.execute_wrapper(note), patch.object(CursorWrapper, "copy", note_copy, create=True):
        value = build()
    files = {path.relative_to(folder): path.read_bytes() for path in set(folder.rglob("*")) - earlier if path.is_file()}
    return value, _Recording(deepcopy(value), statements, files, timezone.now(), _last_ids())


def _copy(cursor, sql, rows):
    with cursor.cursor.copy(sql) as copy:
        for row in rows:
            copy.write_row(row)


def _last_ids():
    is_sqlite = connection.vendor == "sqlite"
    columns = "name, seq FROM sqlite_sequence" if is_sqlite else "sequencename, last_value FROM pg_sequences"
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {columns} ORDER BY 1")
        return tuple(cursor.fetchall())


def rewind_ids():
    """A rollback gives its ids back on SQLite, but not on PostgreSQL."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(_rewinding())


@cache
def _rewinding():
    """Each empty table starts at a number of its own, so that a shaft's id does not pass for a vehicle's."""
    models = (model for model in apps.get_models(include_auto_created=True) if model._meta.auto_field)
    return "SELECT " + ", ".join(
        f"setval(pg_get_serial_sequence('{table}', 'id'), coalesce((SELECT max(id) FROM {table}), {10 * number}))"
        for number, table in enumerate((model._meta.db_table for model in models), 1)
    )
