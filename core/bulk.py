"""Writing very many rows without making an object of each. Callers check and audit."""

import sqlite3
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

from django.db import connection, models

from core.batches import batches


def insert_rows(pattern: models.Model, names: Sequence[str], rows: Iterable[tuple[Any, ...]]) -> None:
    """`rows` hold plain values for the fields `names`. All other fields are as in the unsaved `pattern`."""
    fields = {field.name: field for field in pattern._meta.concrete_fields if not field.primary_key}
    others = [field for name, field in fields.items() if name not in names]
    constants = tuple(field.get_db_prep_save(getattr(pattern, field.attname), connection) for field in others)
    columns = [connection.ops.quote_name(str(field.column)) for field in (*(fields[name] for name in names), *others)]
    target = f"{connection.ops.quote_name(pattern._meta.db_table)} ({', '.join(columns)})"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row + constants)
        else:
            # Long statements, which name the constants once, take half the time of a statement for each row.
            most = connection.connection.getlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER) - len(constants)
            size = min(most // len(names), 2500)
            insert, places = f"INSERT INTO {target} SELECT *{', %s' * len(constants)}", ", ".join(["%s"] * len(names))
            rows = list(rows)
            rest = len(rows) % size
            if whole := rows[: len(rows) - rest]:
                values = ", ".join([f"({places})"] * size)
                runs = ([*constants, *chain.from_iterable(run)] for run in batches(whole, size))
                cursor.executemany(f"{insert} FROM (VALUES {values})", runs)
            cursor.executemany(f"{insert} FROM (VALUES ({places}))", [constants + row for row in rows[len(whole) :]])


def delete_rows(model: type[models.Model], ids: Iterable[int]) -> None:
    """Nothing may refer to these rows: the database refuses at commit if something does."""
    with connection.cursor() as cursor:
        for batch in batches(ids, 900):
            places = ", ".join(["%s"] * len(batch))
            cursor.execute(
                f"DELETE FROM {connection.ops.quote_name(model._meta.db_table)} WHERE id IN ({places})", batch
            )
