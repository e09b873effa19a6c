"""What is wrong with a file's rows, in bounded memory however many are bad."""

import csv
import io
from dataclasses import dataclass, field
from tempfile import SpooledTemporaryFile

from django.utils.translation import gettext as _

from core.tables.bad_rows import BadRowsTable
from core.tables.errors import without_flags
from core.tables.limits import MEGABYTE
from core.tables.table import Row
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
