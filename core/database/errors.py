"""Errors of the database and the disk, in words for the user."""

import errno
import sqlite3

from django.core.exceptions import ValidationError
from django.db import IntegrityError, OperationalError, models
from django.utils.translation import gettext as _

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_POSTGRES_DISK_FULL = "53100"
# SQLite's names, and PostgreSQL's states.
_UNIQUE = ("SQLITE_CONSTRAINT_UNIQUE", "SQLITE_CONSTRAINT_PRIMARYKEY", "23505")
_NOT_NULL = ("SQLITE_CONSTRAINT_NOTNULL", "23502")
# A failed connection, too many of them, and a server that is stopping or starting.
_POSTGRES_AWAY = ("08", "53300", "57P")


def explain_outage(error: BaseException | None) -> str:
    """Explain a failure of the machine, which passes once that is put right. Empty for any other error."""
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
    """SQLite's primary result code, without the extended code's upper bits."""
    return getattr(_driver_error(error), "sqlite_errorcode", 0) & 0xFF


def _postgres_state(error: BaseException | None) -> str:
    """PostgreSQL's SQLSTATE. psycopg has none if the server never answered, which is a failed connection."""
    state = getattr(_driver_error(error), "sqlstate", "")
    return "08000" if state is None else state


def _driver_error(error: BaseException | None) -> BaseException | None:
    return error.__cause__ if isinstance(error, OperationalError) else None


def refusal_for(instance: models.Model, error: IntegrityError) -> ValidationError:
    """Say why the database has refused a row. Services check first, so this is for races and what they miss."""
    kind = getattr(error.__cause__, "sqlite_errorname", None) or getattr(error.__cause__, "sqlstate", None)
    record = {"record": instance._meta.verbose_name}
    if kind in _UNIQUE:
        message = _("This %(record)s is on record already. Someone may have saved it a moment ago.")
        return ValidationError(message % record)
    required = (field for field in instance._meta.concrete_fields if not field.null and not field.primary_key)
    missing = [field.name for field in required if getattr(instance, field.attname) is None]
    if kind in _NOT_NULL and missing:
        return ValidationError({name: _("This is required.") for name in missing})
    message = _("These values cannot stand together in one %(record)s. Nothing was saved.") % record
    broken = [each.name for each in instance._meta.constraints if each.name in str(error)]
    if broken:
        message += " " + _("They break the rule “%s”.") % max(broken, key=len).replace("_", " ")
    return ValidationError(message)
