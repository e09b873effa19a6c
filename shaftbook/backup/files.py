"""Putting a backup's photos and documents in place, in a way that can be taken back."""

import os
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from django.conf import settings

from core.documents.storage import sync_folder
from core.jobs.progress import Progress, tracked
from shaftbook.backup.archive import Archive, file_member


@contextmanager
def files_in_place(archive: Archive, progress: Progress) -> Iterator[None]:
    """Puts the archive's files in place, and takes that back if the block fails.

    The files come before the records that name them, so a crash leaves at worst files that nothing names.
    """
    root = Path(settings.MEDIA_ROOT)
    scratch = root / "restoring"  # Inside the folder, which may be a volume of its own.
    shutil.rmtree(scratch, ignore_errors=True)
    scratch.mkdir(parents=True)
    targets = [root / name for name in archive.manifest.files]
    with ExitStack() as cleaning, ExitStack() as undoing:
        cleaning.callback(shutil.rmtree, scratch, ignore_errors=True)
        for number, name in enumerate(tracked(archive.manifest.files, progress)):
            with archive.zip.open(file_member(name)) as source, (scratch / str(number)).open("wb") as copy:
                shutil.copyfileobj(source, copy)
                copy.flush()
                os.fsync(copy.fileno())
        for number, target in enumerate(targets):
            target.parent.mkdir(parents=True, exist_ok=True)
            if target.exists():
                undoing.callback(target.replace(scratch / f"{number}.former").replace, target)
            else:
                undoing.callback(target.unlink, missing_ok=True)
            (scratch / str(number)).replace(target)
        for folder in {target.parent for target in targets}:
            sync_folder(folder)
        yield
        undoing.pop_all()
