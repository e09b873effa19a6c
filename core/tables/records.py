"""From a table's cells to typed records, with a problem for each cell that makes no sense."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from core.tables import columns, dates, numbers
from core.tables.columns import Field, Source, Type
from core.tables.errors import TableError
from core.tables.reading import Cell, Row, read_table
from core.tables.writing import unguard

_MISSING = {"", "-", "null", "n/a", "#n/a"}


@dataclass(frozen=True)
class ReadOptions:
    constants: Mapping[str, str] = field(default_factory=dict)
    """Values for fields that a row leaves empty, or that the file lacks."""
    mapping: Mapping[str, str] = field(default_factory=dict)
    unit: str = ""
    date_order: str = ""
    sheet: str = ""


@dataclass(frozen=True, slots=True)
class Record:
    row: Row
    values: dict[str, Any]
    """Only the fields that have a value."""


@dataclass(frozen=True)
class Problem:
    row: int
    column: str
    cell: str
    message: str

    def __str__(self) -> str:
        place = [_("Row %(number)s") % {"number": self.row}, self.column, self.cell and f"“{self.cell}”"]
        return f"{', '.join(filter(None, place))}: {self.message}"


class RecordReader:
    """Reads a whole file on construction. Raises TableError if the file as a whole is unusable."""

    def __init__(self, content: bytes, fields: Sequence[Field], options: ReadOptions, today: date) -> None:
        self._options, self._today = options, today
        self._fields = {field.name: field for field in fields}
        self._check_field_names()
        table = read_table(content, options.sheet)
        self._header = columns.find_header(table.rows, fields, options.mapping)
        self._rows = [row for row in table.rows if row.number > self._header.number]
        self.sources: dict[str, Source] = columns.match_columns(self._header, fields, options.mapping)
        for required in (each for each in fields if each.required):
            self.require_one_of([required.name])
        self.assumed_encoding = table.assumed_encoding
        self._is_delimited = bool(table.separator)
        self._parsers = {name: self._parser(field) for name, field in self._fields.items()}
        self.assumed_km: set[str] = set()
        self._constants = {name: self._constant(name, text) for name, text in options.constants.items()}
        self.problems: list[Problem] = []
        self.records = [record for row in self._rows if (record := self._record(row))]

    @property
    def ignored_headers(self) -> list[str]:
        used = {source.header for source in self.sources.values()}
        return [header for header in columns.headers_of(self._header) if header not in used]

    def problem(self, row: Row, name: str, message: str) -> Problem:
        source = self.sources.get(name)
        cell = cell_text(row.cell(source.index)) if source else ""
        return Problem(row.number, source.header if source else name, cell, message)

    def _check_field_names(self) -> None:
        for name in (*self._options.constants, *self._options.mapping):
            if name not in self._fields:
                message = _("There is no field “%(name)s”. The fields are: %(known)s.")
                raise TableError(message % {"name": name, "known": ", ".join(self._fields)})

    def require_one_of(self, names: Sequence[str]) -> None:
        if names and not any(name in self.sources or name in self._options.constants for name in names):
            message = _(
                "No column looks like %(names)s. The file has: %(headers)s. "
                "Name the column with --map %(name)s=HEADER, or give one value with --set %(name)s=VALUE."
            )
            headers = ", ".join(columns.headers_of(self._header))[:500]
            raise TableError(message % {"names": _(" or ").join(names), "name": names[0], "headers": headers})

    def _constant(self, name: str, text: str) -> Any:
        try:
            return self._parsers[name](text.strip())
        except ValueError as error:
            raise TableError(f"{name}={text}: {error}") from error

    def _record(self, row: Row) -> Record | None:
        values, problems = dict(self._constants), []
        # An unquoted "12,500" in a comma-separated file shifts every cell after it.
        if self._is_delimited and any(row.cells[len(self._header.cells) :]):
            problems.append(self.problem(row, "", _("This row has more cells than the header has columns.")))
        for name, source in self.sources.items():
            cell = row.cell(source.index)
            if cell == "" or (self._fields[name].type is not Type.PROSE and str(cell).lower() in _MISSING):
                continue
            try:
                values[name] = self._parsers[name](cell)
            except ValueError as error:
                problems.append(self.problem(row, name, str(error)))
        if not problems:
            lacking = [name for name, wanted in self._fields.items() if wanted.required and name not in values]
            problems = [self.problem(row, name, _("This is required.")) for name in lacking]
        self.problems += problems
        return None if problems else Record(row, values)

    def _parser(self, wanted: Field) -> Callable[[Cell], Any]:
        match wanted.type:
            case Type.TEXT | Type.PROSE:
                return lambda cell: unguard(cell_text(cell))
            case Type.CHOICE:
                return lambda cell: re.sub(r"[\s_]+", "-", cell_text(cell).lower())
            case Type.DATE:
                named = [name for name, other in self._fields.items() if other.type is Type.DATE]
                order = self._options.date_order or dates.date_order(self._texts(*named))
                return lambda cell: (
                    cell if isinstance(cell, date) else dates.parse_date(cell_text(cell), order, self._today)
                )
            case _:
                mark = numbers.decimal_mark(numbers.split_unit(text)[0] for text in self._texts(wanted.name))
                return self._number_parser(wanted, mark)

    def _number_parser(self, wanted: Field, mark: str | None) -> Callable[[Cell], float]:
        header = self.sources[wanted.name].header if wanted.name in self.sources else wanted.name
        column_unit = columns.distance_unit(header) or self._options.unit
        allowed_units = {Type.DISTANCE: ("", *numbers.KM_PER_UNIT), Type.HOURS: ("", "h")}

        def parse(cell: Cell) -> float:
            digits, unit = numbers.split_unit(cell_text(cell))
            if unit not in allowed_units.get(wanted.type, ("",)):
                raise ValueError(_("The unit %(unit)s does not belong in this column.") % {"unit": unit})
            value = cell if isinstance(cell, float) else numbers.parse_number(digits, mark)
            if wanted.type is Type.INTEGER:
                if not value.is_integer():
                    raise ValueError(_("This is not a whole number."))
                return int(value)
            if wanted.type is Type.DISTANCE:
                if not (unit or column_unit):
                    self.assumed_km.add(header)
                return value * numbers.KM_PER_UNIT[unit or column_unit or "km"]
            return value

        return parse

    def _texts(self, *names: str) -> list[str]:
        cells = (row.cell(self.sources[name].index) for name in names if name in self.sources for row in self._rows)
        return [cell for cell in cells if isinstance(cell, str)]


def cell_text(cell: Cell) -> str:
    """A spreadsheet holds the fleet number 42 as 42.0."""
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)
