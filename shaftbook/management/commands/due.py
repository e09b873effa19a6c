import json
from argparse import ArgumentParser
from collections import Counter
from datetime import date
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from rich.cells import cell_len

from core.accounts.permissions import COMMAND_LINE
from core.tables.writing import write_table
from maintenance.choices import DueStatus
from maintenance.models import DueState
from maintenance.schedule import explanations
from maintenance.schedule.columns import DUE_FIELDS, due_row
from maintenance.schedule.queries import due
from shaftbook.management import base

_HEADERS = ("Status", "Vehicle", "Position", "Shaft", "Task", "Left", "Plan by", "Due")


class Command(base.Command):
    help = "List each fitted shaft's tasks, most urgent first."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--on", type=base.iso_date, metavar="DATE", help="use the records up to that day")
        parser.add_argument("--format", choices=("table", "csv", "json"), default="table")

    def handle(self, *, on: date | None, **given: Any) -> None:
        states = due.due_states_on(COMMAND_LINE, on) if on else due.due_states(COMMAND_LINE)
        dated = [(state, on or state.vehicle.today) for state in states]
        if given["format"] == "table":
            self._table(dated)
            return
        rows = [due_row(state, day) for state, day in dated]
        if given["format"] == "json":
            self.stdout.write(json.dumps(rows, cls=DjangoJSONEncoder, indent=1))
        else:
            self.write_bytes(write_table(DUE_FIELDS, (list(row.values()) for row in rows), "csv"))

    def _table(self, dated: list[tuple[DueState, date]]) -> None:
        if not dated:
            self.stdout.write("No shaft is on the schedule. Start with: shaftbook import vehicles FILE")
            return
        lines = [_HEADERS, *(_cells(state, day) for state, day in dated)]
        widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
        for line in lines:
            padded = (cell + " " * (width - cell_len(cell)) for cell, width in zip(line, widths, strict=True))
            self.stdout.write("  ".join(padded).rstrip())
        counts = Counter(state.status_on(day) for state, day in dated)
        self.stdout.write("\n" + ", ".join(f"{counts[status]} {status}" for status in DueStatus) + ".")
        if counts[DueStatus.UNKNOWN]:
            self.stdout.write("Unknown means no record. Import the services, or raise first visits: shaftbook plan")


def _cells(state: DueState, day: date) -> tuple[str, ...]:
    return (
        state.status_on(day).value,
        str(state.vehicle),
        state.installation.place,
        str(state.shaft),
        state.kind,
        explanations.what_is_left(state, day),
        str(state.plan_date or ""),
        explanations.limits(state),
    )
