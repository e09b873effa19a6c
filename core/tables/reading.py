"""From the bytes of a CSV file or a workbook to numbered rows of cells."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime

from django.utils.translation import gettext as _
from python_calamine import CalamineError, CalamineWorkbook

from core.tables.errors import TableError

Cell = str | float | date

_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_SEPARATORS = ",;\t|"


@dataclass(frozen=True, slots=True)
class Row:
    number: int
    """As a spreadsheet counts it."""
    cells: tuple[Cell, ...]

    def cell(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    rows: list[Row]
    separator: str = ""
    assumed_encoding: bool = False


def read_table(content: bytes, sheet: str = "") -> Table:
    table = _read_workbook(content, sheet) if content.startswith(_WORKBOOK_SIGNATURES) else _read_text(content)
    if not table.rows:
        raise TableError(_("The file is empty."))
    return table


def _read_workbook(content: bytes, sheet: str) -> Table:
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = {
            name: _numbered(workbook.get_sheet_by_name(name).to_python(skip_empty_area=False))
            for name in workbook.sheet_names
        }
    except CalamineError as error:
        raise TableError(_("The workbook cannot be read. Save it again as XLSX or CSV.")) from error
    filled = [name for name, rows in sheets.items() if rows]
    if (sheet and sheet not in sheets) or (not sheet and len(filled) > 1):
        raise TableError(_("Choose one of these sheets with --sheet: %(names)s.") % {"names": ", ".join(filled)})
    return Table(sheets[sheet or filled[0]] if filled else [])


def _read_text(content: bytes) -> Table:
    text, encoding = _decode(content)
    if declared := re.match(r'"?sep=(.)"?[\r\n]+', text):
        separator, text = declared[1], "\n" + text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _regularity(text[:50_000], candidate))
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True)
    try:
        return Table(_numbered(reader), separator, assumed_encoding=encoding == "cp1252")
    except csv.Error as error:
        message = _("The file cannot be read as a table at line %(line)s (%(error)s). Check its quotation marks.")
        raise TableError(message % {"line": reader.line_num, "error": error}) from error


def _decode(content: bytes) -> tuple[str, str]:
    utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in ["utf-16"] if utf16 else ["utf-8-sig", "cp1252"]:
        try:
            text = content.decode(encoding).rstrip("\x1a")
        except UnicodeDecodeError:
            continue
        if not re.search(r"[\x00-\x08\x0e-\x1f]", text):
            return text, encoding
    raise TableError(_("This is neither a text table nor a workbook. Save it as CSV (UTF-8) or XLSX."))


def _regularity(sample: str, separator: str) -> tuple[int, int]:
    """How many lines the separator splits into the same number of cells, and into how many."""
    try:
        widths = Counter(len(row) for row in csv.reader(io.StringIO(sample, newline=""), delimiter=separator))
    except csv.Error:
        return 0, 0
    return max(((lines, width) for width, lines in widths.items() if width > 1), default=(0, 0))


def _numbered(lines: Iterable[Sequence[object]]) -> list[Row]:
    rows = (Row(number, tuple(map(_cell, line))) for number, line in enumerate(lines, start=1))
    return [row for row in rows if any(cell != "" for cell in row.cells)]


def _cell(value: object) -> Cell:
    if isinstance(value, datetime):
        return value.date()
    if isinstance(value, date):
        return value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return str(value).strip()
