"""Making a backup, of the database as it is at one moment and of the files that it names."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from importlib.metadata import version
from pathlib import Path

from django.conf import settings
from django.db import connection, models, transaction
from django.utils import timezone
from filelock import BaseFileLock, FileLock

from core.jobs.progress import Progress, stage, tracked, unwatched
from core.models import Checkpoint
from shaftbook.backup import rows
from shaftbook.backup.archive import Archive, BackupError, Manifest, file_member, table_member, writing
from shaftbook.backup.schema import MigratedSchema, Table

# Whoever had a backup could otherwise act as those who were signed in.
LEFT_OUT = {"django_session"}
_CHUNK_BYTES = 1 << 20


def back_up(path: Path, progress: Progress = unwatched, *, needs_files: bool = False) -> Manifest:
    """Write a backup. It works on a database that awaits its migrations too, so it can come before an upgrade."""
    schema = MigratedSchema.of_database()
    if not schema.migrations:
        raise BackupError("There is nothing to back up here. Check SHAFTBOOK_DATA_DIR and DATABASE_URL.")
    if schema.is_of_later_release:
        raise BackupError("This database was made by a later release. Back it up with that one.")
    tables = {name: table for name, table in schema.tables().items() if name not in LEFT_OUT}
    manifest = Manifest(version("shaftbook"), timezone.now().isoformat(), connection.vendor, schema.migrations)
    try:
        with backup_lock(), writing(path, manifest) as archive:
            with _consistent_read():
                _add_tables(archive, tables, stage(progress, 0, 70))
                names = {name for table in tables.values() for name in files_named_by(table)}
            if needs_files and names and not Path(settings.MEDIA_ROOT).is_dir():
                where = f"{settings.MEDIA_ROOT}, which does not exist. Check SHAFTBOOK_DATA_DIR"
                raise BackupError(f"No backup was written. The records name {len(names):,} files in {where}.")
            for name in tracked(sorted(names), stage(progress, 70, 100)):
                _add_file(archive, name)
    except OSError as error:
        raise BackupError(f"No backup was written to {path}: {error}") from error
    if Checkpoint._meta.db_table in tables:
        Checkpoint.reach("backup", file=str(path.resolve()), missing_files=len(manifest.missing_files))
    return manifest


def backups_folder() -> Path:
    folder: Path = settings.SHAFTBOOK_DATA_DIR / "backups"
    folder.mkdir(exist_ok=True)
    return folder


def dated_path(occasion: str, suffix: str = ".zip") -> Path:
    return backups_folder() / f"{occasion}-{timezone.localtime():%Y%m%d-%H%M%S}{suffix}"


def backup_lock() -> BaseFileLock:
    """Keeps a restore from changing what a backup is reading."""
    return FileLock(settings.SHAFTBOOK_DATA_DIR / "backup.lock")


def files_named_by(table: Table) -> Iterator[str]:
    for field in table._meta.concrete_fields:
        if isinstance(field, models.FileField):
            yield from filter(None, table._base_manager.order_by().values_list(field.attname, flat=True))


@contextmanager
def _consistent_read() -> Iterator[None]:
    """All queries inside see the same data, and keep no writer waiting."""
    if connection.vendor == "postgresql":
        with transaction.atomic(durable=True), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield
    else:
        with connection.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")  # Django's own would take the write lock.
            try:
                yield
            finally:
                connection.rollback()


def _add_tables(archive: Archive, tables: dict[str, Table], progress: Progress) -> None:
    manifest = archive.manifest
    manifest.rows = {name: table._base_manager.count() for name, table in tables.items()}
    done, total = 0, sum(manifest.rows.values())

    def watched(table: Table) -> Iterator[bytes]:
        nonlocal done
        for lines in rows.dump(table):
            yield lines
            done += lines.count(b"\n")
            progress(done, total)

    for name, table in tables.items():
        manifest.columns[name] = list(rows.fields_of(table))
        archive.add(table_member(name), watched(table), compress=True)


def _add_file(archive: Archive, name: str) -> None:
    """Add a stored file. One that has been deleted is noted as missing, so that it does not cost the whole backup."""
    try:
        file = Path(settings.MEDIA_ROOT, name).open("rb")  # noqa: SIM115 - closed just below
    except FileNotFoundError:
        archive.manifest.missing_files.append(name)
        return
    with file:
        archive.add(file_member(name), iter(partial(file.read, _CHUNK_BYTES), b""), compress=False)
    archive.manifest.files.append(name)
