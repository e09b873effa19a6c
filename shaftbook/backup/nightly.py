"""The default mode's own backups. A larger site has its own schedule, and its own place to keep them."""

import shutil
from contextlib import suppress
from datetime import timedelta

from django.conf import settings
from django.utils import timezone
from filelock import FileLock, Timeout

from shaftbook.backup.archive import UNFINISHED, BackupError
from shaftbook.backup.making import back_up, backups_folder
from shaftbook.backup.restoring import holds_data
from shaftbook.installation import is_default_mode

KEPT = 7
_AFTER_MIDNIGHT = timedelta(hours=2)


def back_up_if_due() -> None:
    """Make one backup for each night, however often this is called. A machine that was off then catches up."""
    if is_default_mode() and holds_data():
        with suppress(Timeout), FileLock(settings.SHAFTBOOK_DATA_DIR / "nightly.lock", blocking=False):
            _back_up_once()


def _back_up_once() -> None:
    folder = backups_folder()
    path = folder / f"nightly-{timezone.localtime() - _AFTER_MIDNIGHT:%Y%m%d}.zip"
    if path.exists():
        return
    for leftover in folder.glob(f".nightly-*{UNFINISHED}"):
        leftover.unlink()
    earlier = sorted(folder.glob("nightly-????????.zip"), reverse=True)
    # A backup that filled the disk would stop the technicians from recording.
    if earlier and shutil.disk_usage(folder).free < 2 * earlier[0].stat().st_size:
        raise BackupError(f"There is too little room in {folder} for the nightly backup.")
    back_up(path)
    for outdated in earlier[KEPT - 1 :]:
        outdated.unlink()
