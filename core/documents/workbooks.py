"""Several tables in one XLSX file."""

import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime

import xlsxwriter
from django.utils import timezone

from core.units import notation


@dataclass(frozen=True)
class Sheet:
    name: str
    headers: Sequence[str]
    rows: Iterable[Sequence[object]]


def write_workbook(sheets: Iterable[Sheet]) -> bytes:
    """Write each table to a sheet. Text stays text, even if it looks like a formula or a number."""
    file, dates = io.BytesIO(), notation.current().date_style.in_files.value
    with xlsxwriter.Workbook(file, {"default_date_format": dates}) as workbook:
        bold, moment = workbook.add_format({"bold": True}), workbook.add_format({"num_format": f"{dates} hh:mm"})
        for each in sheets:
            sheet = workbook.add_worksheet(re.sub(r"[][:*?/\\']", " ", each.name)[:31])
            sheet.write_row(0, 0, each.headers, bold)
            line = 0
            for line, row in enumerate(each.rows, start=1):
                for column, value in enumerate(row):
                    if isinstance(value, datetime):
                        sheet.write_datetime(line, column, timezone.make_naive(value), moment)
                    elif value not in (None, ""):
                        (sheet.write_string if isinstance(value, str) else sheet.write)(line, column, value)
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, line, len(each.headers) - 1)
            sheet.autofit(max_width=450)
    return file.getvalue()
