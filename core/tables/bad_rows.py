"""The bad rows of a file: their problems, and a CSV file of them that the user can correct and import."""

import csv
import io
from collections.abc import Mapping
from dataclasses import dataclass, field
from tempfile import SpooledTemporaryFile

from django.utils.translation import gettext as _

from core.tables.columns import HeaderLayout
from core.tables.errors import without_flags
from core.tables.fields import Field
from core.tables.headers import UNREAD, split_note, with_note
from core.tables.limits import MEGABYTE
from core.tables.parsers import is_missing
from core.tables.styles import Style
from core.tables.table import Cell, Row, cell_text, number_text
from core.tables.writing import guard

_KEPT = 1000
_TOLD_OF_A_KIND = 5
_KINDS = 40


@dataclass(frozen=True)
class Problem:
    row: int
    column: str
    cell: str
    message: str

    def __str__(self) -> str:
        place = [_("Row %(number)s") % {"number": self.row}, self.column, self.cell and f"“{self.cell}”"]
        return f"{', '.join(filter(None, place))}: {self.message}"


@dataclass
class _Kind:
    told: list[Problem] = field(default_factory=list)
    more: int = 0
    first: int = 0
    last: int = 0


class BadRowsTable:
    """A few rows no longer show what the whole file did, so the headers say it. Values for all rows are filled in."""

    def __init__(
        self,
        layout: HeaderLayout,
        fields: Mapping[str, Field],
        styles: Mapping[str, Style],
        constants: Mapping[str, str],
    ) -> None:
        self._fields, self._styles, self._constants = fields, styles, constants
        self._width = len(layout.header.cells)
        self._names = {source.index: name for name, source in layout.sources.items()}
        self._added = [name for name in constants if name not in layout.sources]
        self.header = [self._header(index, text) for index, text in enumerate(layout.header.texts())]
        self.header += [self._labelled(name, name) for name in self._added]

    def texts(self, row: Row) -> tuple[list[str], list[str]]:
        """The cells under the header, and those beyond it."""
        cells = [*row.cells[: self._width], *[""] * (self._width - len(row.cells))]
        texts = [self._text(self._names.get(index), cell) for index, cell in enumerate(cells)]
        return [*texts, *(self._constants[name] for name in self._added)], row.texts()[self._width :]

    def _header(self, index: int, text: str) -> str:
        header = split_note(text)[0]
        if index in self._names:
            return self._labelled(header, self._names[index])
        return with_note(header, UNREAD) if any(field.answers_to(header) for field in self._fields.values()) else header

    def _labelled(self, header: str, name: str) -> str:
        return with_note(header, name, self._styles[name].remarks(self._fields[name].type, header))

    def _text(self, name: str | None, cell: Cell) -> str:
        if name is None:
            return cell_text(cell)
        kind = self._fields[name].type
        if isinstance(cell, float) and kind.is_numeric:
            return number_text(cell).replace(".", self._styles[name].decimal_mark or ".")
        text = cell_text(cell)
        return self._constants.get(name, text) if is_missing(text, kind) else text


class BadRows:
    def __init__(self, mending: BadRowsTable) -> None:
        self.count = 0
        self._mending, self._problems, self._untold = mending, list[Problem](), 0
        self._kinds: dict[tuple[str, str], _Kind] = {}
        self._file = SpooledTemporaryFile(MEGABYTE)  # noqa: SIM115 - it lives as long as the report
        self._write([*mending.header, _("Row in the file"), _("Problem")], "utf-8-sig")

    def add(self, row: Row, problems: list[Problem]) -> None:
        self.count += 1
        self._problems += problems[: _KEPT - len(self._problems)]
        for problem in problems:
            self._tally(problem)
        reasons = " ".join(f"{each.column}: {each.message}" if each.column else each.message for each in problems)
        cells, surplus = self._mending.texts(row)
        self._write([*cells, str(row.number), without_flags(reasons), *surplus])

    @property
    def problems(self) -> list[Problem]:
        """The first thousand."""
        return sorted(self._problems, key=lambda problem: problem.row)

    @property
    def lines(self) -> list[str]:
        """A fault that runs through the whole file is told a few times, not once for each row."""
        lines: list[str] = []
        for kind in sorted(self._kinds.values(), key=lambda kind: kind.told[0].row):
            lines += map(str, kind.told)
            if kind.more:
                lines.append(_("The same in %(more)s more, from row %(first)s to row %(last)s.") % vars(kind))
        return [*lines, _("Further problems: %s.") % self._untold] if self._untold else lines

    def as_csv(self) -> bytes:
        """Every bad row with its reasons, to be mended and imported."""
        self._file.seek(0)
        return self._file.read()

    def _tally(self, problem: Problem) -> None:
        key = problem.column, problem.message
        if key not in self._kinds and len(self._kinds) >= _KINDS:
            self._untold += 1
        elif len((kind := self._kinds.setdefault(key, _Kind())).told) < _TOLD_OF_A_KIND:
            kind.told.append(problem)
        else:
            kind.more += 1
            kind.first, kind.last = min(kind.first or problem.row, problem.row), max(kind.last, problem.row)

    def _write(self, texts: list[str], encoding: str = "utf-8") -> None:
        line = io.StringIO()
        csv.writer(line).writerow(map(guard, texts))
        self._file.write(line.getvalue().encode(encoding, "replace"))
