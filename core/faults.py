"""Failures that come from the machine and not from the code, and that pass once it is put right."""

import errno
import sqlite3

from django.db import OperationalError
from django.utils.translation import gettext as _

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_POSTGRES_DISK_FULL = "53100"
# A failed connection, too many of them, and a server that is stopping or starting.
_POSTGRES_AWAY = ("08", "53300", "57P")


def explain(error: BaseException | None) -> str:
    """Empty for any other failure."""
    if is_busy(error):
        return _("The database is busy with a large change, such as an import. Try again in a minute.")
    if _is_disk_full(error):
        return _("The server’s disk is full. Try again once your administrator has made room.")
    if _postgres_state(error).startswith(_POSTGRES_AWAY):
        return _("The database cannot be reached. Try again in a minute.")
    return ""


def is_busy(error: BaseException | None) -> bool:
    return _sqlite_code(error) == sqlite3.SQLITE_BUSY


def _is_disk_full(error: BaseException | None) -> bool:
    if isinstance(error, OSError):
        return error.errno in _NO_ROOM
    return _sqlite_code(error) == sqlite3.SQLITE_FULL or _postgres_state(error) == _POSTGRES_DISK_FULL


def _sqlite_code(error: BaseException | None) -> int:
    """Without the extended code's upper bits."""
    return getattr(_driver_error(error), "sqlite_errorcode", 0) & 0xFF


def _postgres_state(error: BaseException | None) -> str:
    """Where the server never answered, psycopg has no state to give: that is a failed connection."""
    state = getattr(_driver_error(error), "sqlstate", "")
    return "08000" if state is None else state


def _driver_error(error: BaseException | None) -> BaseException | None:
    return error.__cause__ if isinstance(error, OperationalError) else None
