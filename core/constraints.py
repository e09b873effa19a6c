"""Saying why the database has refused a row. Services check first, so this is for races and for what they miss."""

from django.core.exceptions import ValidationError
from django.db import IntegrityError, models
from django.utils.translation import gettext as _

# SQLite's names, and PostgreSQL's states.
_UNIQUE = ("SQLITE_CONSTRAINT_UNIQUE", "SQLITE_CONSTRAINT_PRIMARYKEY", "23505")
_NOT_NULL = ("SQLITE_CONSTRAINT_NOTNULL", "23502")


def refusal_for(instance: models.Model, error: IntegrityError) -> ValidationError:
    kind = getattr(error.__cause__, "sqlite_errorname", None) or getattr(error.__cause__, "sqlstate", None)
    record = {"record": instance._meta.verbose_name}
    if kind in _UNIQUE:
        message = _("This %(record)s is on record already. Someone may have saved it a moment ago.")
        return ValidationError(message % record)
    if kind in _NOT_NULL and (missing := _missing(instance)):
        return ValidationError({name: _("This is required.") for name in missing})
    message = _("These values cannot stand together in one %(record)s. Nothing was saved.") % record
    broken = [each.name for each in instance._meta.constraints if each.name in str(error)]
    if broken:
        message += " " + _("They break the rule “%s”.") % max(broken, key=len).replace("_", " ")
    return ValidationError(message)


def _missing(instance: models.Model) -> list[str]:
    required = (field for field in instance._meta.concrete_fields if not field.null and not field.primary_key)
    return [field.name for field in required if getattr(instance, field.attname) is None]
