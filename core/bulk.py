"""Writing very many rows without making an object of each. Callers check and audit."""

from collections.abc import Iterable, Sequence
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
            places = ", ".join(["%s"] * len(columns))
            cursor.executemany(f"INSERT INTO {target} VALUES ({places})", [row + constants for row in rows])


def delete_rows(model: type[models.Model], ids: Iterable[int]) -> None:
    """Nothing may refer to these rows: the database refuses at commit if something does."""
    with connection.cursor() as cursor:
        for batch in batches(ids, 900):
            places = ", ".join(["%s"] * len(batch))
            cursor.execute(
                f"DELETE FROM {connection.ops.quote_name(model._meta.db_table)} WHERE id IN ({places})", batch
            )
