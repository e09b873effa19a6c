"""The tables as a set of migrations leaves them, which need not be as this release's models have them."""

from collections.abc import Iterable

from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model

Table = type[Model]


class MigratedSchema:
    def __init__(self, migrations: Iterable[str]) -> None:
        """Each migration is named like `fleet.0001_initial`."""
        self.migrations = sorted(migrations)
        self._loader = MigrationLoader(None)
        named = (migration.partition(".") for migration in self.migrations)
        self._nodes = [(app, name) for app, _dot, name in named]

    @classmethod
    def of_database(cls) -> "MigratedSchema":
        return cls(f"{app}.{name}" for app, name in MigrationRecorder(connection).applied_migrations())

    @property
    def is_of_later_release(self) -> bool:
        return any(node not in self._loader.graph.nodes for node in self._nodes)

    def tables(self) -> dict[str, Table]:
        models = self._loader.graph.make_state(self._nodes).apps.get_models(include_auto_created=True)
        stored = (model for model in models if model._meta.managed and not model._meta.proxy)
        return {model._meta.db_table: model for model in sorted(stored, key=lambda model: model._meta.db_table)}

    def create(self) -> None:
        executor = MigrationExecutor(connection)
        # Given as targets, an app's earlier migrations would mean going back to them.
        plan = executor.migration_plan(self._loader.graph.leaf_nodes(), clean_start=True)
        executor.migrate(self._nodes, [step for step in plan if (step[0].app_label, step[0].name) in self._nodes])

    def drop(self) -> None:
        """Drop these tables. Others in the same database are left alone."""
        ours = {*self.tables(), MigrationRecorder.Migration._meta.db_table}
        with connection.schema_editor() as editor:
            for name in ours.intersection(connection.introspection.table_names()):
                editor.execute(editor.sql_delete_table % {"table": editor.quote_name(name)})
