"""From the bytes of a CSV file or a workbook to a table."""

from typing import IO

from core.tables.delimited import read_delimited
from core.tables.options import ReadOptions
from core.tables.table import Fit, Table
from core.tables.workbooks import is_workbook, read_workbook


def read_table(file: IO[bytes], fit: Fit, options: ReadOptions) -> Table:
    """The content decides how it is read; a file's name often lies."""
    if is_workbook(file):
        return read_workbook(file, fit, options.sheet)
    return read_delimited(file, fit, options.encoding)
