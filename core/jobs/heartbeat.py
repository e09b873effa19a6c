"""How far a job has come, and that its worker is alive.

A job may be one long transaction. No other connection sees what that writes, and on SQLite no other can write
meanwhile. So progress and heartbeat go into a small file beside the stored files, which all processes share.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta
from pathlib import Path
from uuid import UUID

from django.conf import settings

from core.jobs.progress import Progress


@contextmanager
def showing_progress(job_id: UUID, progress: Progress) -> Iterator[Progress]:
    path = _path(job_id)
    shown = None

    def report(done: int, total: int) -> None:
        nonlocal shown
        progress(done, total)
        percent = 100 * done // max(total, 1)
        if percent != shown:
            with suppress(OSError):  # The disk is full, or Windows refuses while a page reads it. The job goes on.
                path.parent.mkdir(parents=True, exist_ok=True)
                path.with_suffix(".new").write_text(str(percent))
                path.with_suffix(".new").replace(path)
                shown = percent

    try:
        yield report
    finally:
        with suppress(OSError):
            path.unlink()


@contextmanager
def heartbeat(job_id: UUID, interval: timedelta) -> Iterator[None]:
    """Touch the job's file from a thread, so that a slow step is not taken for a dead worker."""
    path, ended = _path(job_id), threading.Event()

    def beat() -> None:
        while not ended.wait(interval.total_seconds()):
            with suppress(OSError):
                path.parent.mkdir(parents=True, exist_ok=True)
                path.touch()

    thread = threading.Thread(target=beat, name=f"Heartbeat of {job_id}", daemon=True)
    thread.start()
    try:
        yield
    finally:
        ended.set()
        thread.join()


def percent_of(job_id: UUID) -> int:
    try:
        return int(_path(job_id).read_text())
    except (OSError, ValueError):
        return 0


def has_moved_since(job_id: UUID, moment: datetime) -> bool:
    """Whether the job's worker has touched its file since `moment`."""
    try:
        return _path(job_id).stat().st_mtime >= moment.timestamp()
    except OSError:
        return False


def _path(job_id: UUID) -> Path:
    return Path(settings.MEDIA_ROOT) / "progress" / str(job_id)
