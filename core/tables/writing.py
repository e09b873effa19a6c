"""Rows as CSV or XLSX files that open safely in a spreadsheet and read back the same."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime

import xlsxwriter
from django.utils import timezone

FORMATS = ("csv", "xlsx")

_FORMULA = re.compile(r"'*[=+\-@]")


def guard(text: str) -> str:
    """Keep a spreadsheet from running text as a formula.

    >>> guard("=1+1"), unguard(guard("'=1+1"))
    ("'=1+1", "'=1+1")
    """
    return f"'{text}" if _FORMULA.match(text) else text


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def write_table(headers: Sequence[str], rows: Iterable[Sequence[object]], file_format: str) -> bytes:
    return _xlsx(headers, rows) if file_format == "xlsx" else _csv(headers, rows)


def _csv(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(headers)
    writer.writerows(map(_cell, row) for row in rows)
    return text.getvalue().encode("utf-8-sig")  # Excel needs the mark to know that it is UTF-8.


def _xlsx(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    file = io.BytesIO()
    options = {"strings_to_formulas": False, "strings_to_urls": False, "default_date_format": "yyyy-mm-dd"}
    with xlsxwriter.Workbook(file, options) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, headers, workbook.add_format({"bold": True}))
        for number, row in enumerate(rows, start=1):
            sheet.write_row(number, 0, [_cell(value, guarded=False) for value in row])
        sheet.freeze_panes(1, 0)
        sheet.autofit()
    return file.getvalue()


def _cell(value: object, guarded: bool = True) -> object:
    if isinstance(value, datetime):
        return timezone.localtime(value).isoformat(sep=" ", timespec="seconds")
    if isinstance(value, float):
        return int(value) if value.is_integer() else round(value, 6)
    if value is None or isinstance(value, int | date):
        return value
    # A workbook's text cell is safe as it is. Only what the reader would alter needs the guard there.
    text = str(value)
    return guard(text) if guarded or text == "-" or text.startswith("'") else text
