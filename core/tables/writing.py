"""Rows as CSV or XLSX files that open safely in a spreadsheet and read back the same."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from itertools import chain, islice

import xlsxwriter
from django.utils import timezone

from core.tables.table import number_text

FORMATS = ("csv", "xlsx")

_FORMULA = re.compile(r"'*\s*[=+\-@]|'*<r>")  # XlsxWriter takes text in <r> tags for markup of its own.
_SHEET_ROWS = 1_048_575
_WIDEST_COLUMN = 50


def guard(text: str) -> str:
    """Keep a spreadsheet from running text as a formula.

    >>> guard("=1+1"), unguard(guard("'=1+1"))
    ("'=1+1", "'=1+1")
    """
    return f"'{text}" if _FORMULA.match(text) else text


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def write_table(
    headers: Sequence[str], rows: Iterable[Sequence[object]], file_format: str, dates: str = "yyyy-mm-dd"
) -> bytes:
    """`dates` is how a workbook shows its date cells."""
    return _xlsx(headers, rows, dates) if file_format == "xlsx" else _csv(headers, rows)


def _csv(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    file = io.BytesIO()
    with io.TextIOWrapper(file, "utf-8-sig", newline="") as text:  # Excel needs the mark to know that it is UTF-8.
        writer = csv.writer(text)
        writer.writerow(map(guard, headers))
        writer.writerows(map(_csv_cell, row) for row in rows)
        text.flush()
        return file.getvalue()


def _csv_cell(value: object) -> object:
    value = _plain(value)
    if isinstance(value, float):
        return number_text(value)
    return guard(value) if isinstance(value, str) else value


def _xlsx(headers: Sequence[str], rows: Iterable[Sequence[object]], dates: str) -> bytes:
    """Rows past the last that a sheet can hold go on to another."""
    file, remaining = io.BytesIO(), iter(rows)
    with xlsxwriter.Workbook(file, {"constant_memory": True, "default_date_format": dates}) as workbook:
        _fill_sheet(workbook, headers, islice(remaining, _SHEET_ROWS))
        for row in remaining:
            _fill_sheet(workbook, headers, chain([row], islice(remaining, _SHEET_ROWS - 1)))
    return file.getvalue()


def _fill_sheet(workbook: xlsxwriter.Workbook, headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    sheet, bold = workbook.add_worksheet(), workbook.add_format({"bold": True})
    widths, holds_text = [len(header) for header in headers], set[int]()
    for column, header in enumerate(headers):
        sheet.write_string(0, column, header, bold)
    for number, row in enumerate(rows, start=1):
        for column, value in enumerate(map(_plain, row)):
            if isinstance(value, str):
                # A text cell is safe as it is. Only what would not come back the same needs the guard.
                is_altered = value in ("-", "--") or value.startswith(("'", '="', "<r>"))
                sheet.write_string(number, column, guard(value) if is_altered else value)
                holds_text.add(column)
            elif value is not None:
                sheet.write(number, column, value)
            widths[column] = max(widths[column], len(str(value)))
    as_text = workbook.add_format({"num_format": "@"})  # so that a 0042 typed below keeps its zeros
    for column, width in enumerate(widths):
        sheet.set_column(column, column, min(width, _WIDEST_COLUMN) + 2, as_text if column in holds_text else None)
    sheet.freeze_panes(1, 0)


def _plain(value: object) -> object:
    if isinstance(value, datetime):
        return timezone.localtime(value).isoformat(sep=" ", timespec="seconds")
    if isinstance(value, float):
        return int(value) if value.is_integer() else round(value, 6)
    return value if value is None or isinstance(value, int | date) else str(value) or None
