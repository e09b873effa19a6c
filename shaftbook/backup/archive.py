"""The backup file: a ZIP archive whose manifest lists each member with its SHA-256. See docs/backup.md."""

import hashlib
import json
import os
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path, PureWindowsPath
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

from core.documents.storage import sync_folder
from core.jobs.progress import Progress, tracked, unwatched

FORMAT = 1
MANIFEST = "shaftbook-backup.json"
UNFINISHED = ".part"
_DAMAGE = (BadZipFile, zlib.error, EOFError, KeyError, ValueError, TypeError, AttributeError, RuntimeError, OSError)


class BackupError(Exception):
    """Says why a backup cannot be made or restored."""


@dataclass
class Manifest:
    release: str
    made_at: str
    database: str
    migrations: list[str]
    columns: dict[str, list[str]] = field(default_factory=dict)
    rows: dict[str, int] = field(default_factory=dict)
    files: list[str] = field(default_factory=list)
    missing_files: list[str] = field(default_factory=list)
    sha256: dict[str, str] = field(default_factory=dict)
    format: int = FORMAT

    @property
    def summary(self) -> str:
        return f"{sum(self.rows.values()):,} records and {len(self.files):,} files"


@dataclass
class Archive:
    zip: ZipFile
    manifest: Manifest

    def add(self, member: str, chunks: Iterable[bytes], *, compress: bool) -> None:
        digest = hashlib.sha256()
        self.zip.compression = ZIP_DEFLATED if compress else ZIP_STORED
        with self.zip.open(member, "w", force_zip64=True) as stream:
            for chunk in chunks:
                digest.update(chunk)
                stream.write(chunk)
        self.manifest.sha256[member] = digest.hexdigest()


def table_member(table: str) -> str:
    return f"tables/{table}.jsonl"


def file_member(name: str) -> str:
    return f"files/{name}"


@contextmanager
def writing(path: Path, manifest: Manifest) -> Iterator[Archive]:
    """Yields a new archive, which gets its name only once it is whole and on the disk. Only its owner can read it."""
    if path.exists() and not (path.is_file() and (path.stat().st_size == 0 or _is_backup(path))):
        raise BackupError(f"{path} exists and is not a backup. Choose another name.")
    handle, unfinished = tempfile.mkstemp(UNFINISHED, f".{path.name}.", path.parent)
    try:
        with os.fdopen(handle, "wb") as file:
            with ZipFile(file, "w") as zip_file:
                yield Archive(zip_file, manifest)
                zip_file.writestr(MANIFEST, json.dumps(asdict(manifest), indent=1), ZIP_DEFLATED)
            file.flush()
            os.fsync(file.fileno())
        Path(unfinished).replace(path)
        sync_folder(path.parent)
    finally:
        Path(unfinished).unlink(missing_ok=True)


@contextmanager
def reading(path: Path, progress: Progress = unwatched) -> Iterator[Archive]:
    """Yields the archive after every member has been read and found to be as it was written."""
    with path.open("rb") as file:
        try:
            zip_file = ZipFile(file)
            archive = Archive(zip_file, _manifest_of(zip_file))
            _verify(archive, progress)
        except _DAMAGE as error:
            raise BackupError(f"{path} is damaged, or is not a Shaftbook backup: {error}") from error
        with zip_file:
            yield archive


def _is_backup(path: Path) -> bool:
    try:
        with ZipFile(path) as zip_file:
            return MANIFEST in zip_file.namelist()
    except BadZipFile:
        return False


def _manifest_of(zip_file: ZipFile) -> Manifest:
    values = json.loads(zip_file.read(MANIFEST))
    if values["format"] > FORMAT:
        raise BackupError(f"This backup was made by a later release ({values['release']}). Upgrade Shaftbook first.")
    return Manifest(**values)


def _verify(archive: Archive, progress: Progress) -> None:
    manifest = archive.manifest
    if manifest.rows.keys() != manifest.columns.keys():
        raise ValueError("its lists of tables differ")
    for name in manifest.files:
        # Read as on Windows, which takes both kinds of slash, and drives.
        path = PureWindowsPath(name)
        if path.anchor or ".." in path.parts or not path.parts:
            raise ValueError(f"“{name}” lies outside the folder of stored files")
    for member in tracked([*map(table_member, manifest.rows), *map(file_member, manifest.files)], progress):
        with archive.zip.open(member) as stream:
            if hashlib.file_digest(stream, "sha256").hexdigest() != manifest.sha256[member]:  # type: ignore[arg-type]
                raise ValueError(f"{member} does not match its checksum")
