"""How far a job has come while it is inside one long transaction.

No other connection sees what that transaction writes, and on SQLite no other can write meanwhile.
So the figure goes into a small file beside the stored files, which web servers and workers share already.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path
from uuid import UUID

from django.conf import settings

from core.progress import Progress


@contextmanager
def gauged(job_id: UUID, progress: Progress) -> Iterator[Progress]:
    path = _path(job_id)
    path.parent.mkdir(parents=True, exist_ok=True)

    def report(done: int, total: int) -> None:
        progress(done, total)
        with suppress(OSError):  # Windows refuses while the page is reading it; the next step catches up.
            path.with_suffix(".new").write_text(str(100 * done // total))
            path.with_suffix(".new").replace(path)

    try:
        yield report
    finally:
        with suppress(OSError):
            path.unlink()


def percent_of(job_id: UUID) -> int:
    try:
        return int(_path(job_id).read_text())
    except (OSError, ValueError):
        return 0


def has_moved_since(job_id: UUID, moment: datetime) -> bool:
    """A sign of life from a job whose row cannot give one."""
    try:
        return _path(job_id).stat().st_mtime >= moment.timestamp()
    except OSError:
        return False


def _path(job_id: UUID) -> Path:
    return Path(settings.MEDIA_ROOT) / "progress" / str(job_id)
