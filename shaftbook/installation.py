"""Bringing an installation up to this release. Every command does it first."""

import sqlite3
from contextlib import closing
from pathlib import Path

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from filelock import BaseFileLock, FileLock

from catalog import reference
from catalog.services.builtin import load_reference_data
from core.jobs.progress import Progress, unwatched
from core.models import Checkpoint
from maintenance import derive
from shaftbook.backup.making import back_up, backups_folder, dated_path
from shaftbook.backup.restoring import holds_data
from sizing.services import background, outdating

_DERIVED = "derived-data"


def prepare(progress: Progress = unwatched) -> None:
    """Migrate the database, and derive everything again if what it was derived by has changed."""
    with preparation_lock():
        _migrate()
        basis = _basis_of_derived_data()
        if Checkpoint.recall(_DERIVED) != basis:
            load_reference_data()
            derive.rebuild(progress)
            outdating.follow_catalogue()
            background.verify_stale(progress)
            Checkpoint.reach(_DERIVED, **basis)


def preparation_lock() -> BaseFileLock:
    return FileLock(settings.SHAFTBOOK_DATA_DIR / "prepare.lock")


def is_default_mode() -> bool:
    return connection.vendor == "sqlite"


def snapshot(name: str) -> Path:
    """A consistent copy of the SQLite database, in the data folder's backups/."""
    path = backups_folder() / f"{name}.sqlite3"
    connection.ensure_connection()
    with closing(sqlite3.connect(path)) as copy:
        connection.connection.backup(copy)
    return path


def _migrate() -> None:
    executor = MigrationExecutor(connection)
    loader = executor.loader
    if any(app in loader.migrated_apps for app, _name in loader.applied_migrations.keys() - loader.graph.nodes):
        raise CommandError("This database was made by a later release. Upgrade Shaftbook.", returncode=2)
    if not executor.migration_plan(loader.graph.leaf_nodes()):
        return
    if not is_default_mode():
        message = "The database is not up to date. Run: shaftbook backup FILE, and then: shaftbook migrate"
        if not loader.applied_migrations:
            message = "The database is empty. Run: shaftbook migrate, or: shaftbook restore FILE"
        raise CommandError(message, returncode=2)
    if holds_data():
        back_up(dated_path("before-upgrade"))
    call_command("migrate", verbosity=0, skip_checks=True)


def _basis_of_derived_data() -> dict[str, object]:
    """All that stored meters, due dates and verifications depend on, apart from history."""
    return {
        "version": derive.VERSION,
        "reference_data": reference.fingerprint(),
        "daily_limits": f"{settings.SHAFTBOOK_MAX_KM_PER_DAY} km, {settings.SHAFTBOOK_MAX_HOURS_PER_DAY} h",
    }
