"""How much of a file is read. Past these, a refusal comes before the memory is spent."""

import io
from typing import IO

from django.utils.translation import gettext as _

from core.tables.errors import TableError

MEGABYTE = 1024 * 1024
MAX_BYTES = 200 * MEGABYTE
MAX_ROWS = 2_000_000
MAX_COLUMNS = 1000
MAX_CELLS = 25_000_000
"""Of a sheet, from its first cell to its last, empty ones included: each takes memory."""
MAX_UNPACKED_BYTES = 1024 * MEGABYTE
MAX_UNPACKED_RATIO = 100
MAX_DEPTH = 50


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise TableError(_("The file is larger than %s MB. Split it into smaller files.") % (MAX_BYTES // MEGABYTE))


def check_rows(count: int) -> None:
    if count > MAX_ROWS:
        raise TableError(_("The file has more than %s rows. Split it into smaller files.") % f"{MAX_ROWS:,}")


def rereadable(content: bytes | IO[bytes]) -> IO[bytes]:
    """A file that is within the limit and can be read more than once, which a pipe cannot."""
    if not isinstance(content, bytes) and not content.seekable():
        content = content.read(MAX_BYTES + 1)
    file = io.BytesIO(content) if isinstance(content, bytes) else content
    check_size(file.seek(0, io.SEEK_END))
    file.seek(0)
    return file
