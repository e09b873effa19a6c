"""From the bytes of a CSV file or a workbook to a table."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import IO

from core.tables.delimited import read_delimited
from core.tables.table import Fit, Table
from core.tables.workbooks import is_workbook, read_workbook


@dataclass(frozen=True)
class ReadOptions:
    """What the user says about a file. What is left empty is decided from the file."""

    constants: Mapping[str, str] = field(default_factory=dict)
    """Values for fields that a row leaves empty, or that the file lacks."""
    mapping: Mapping[str, str] = field(default_factory=dict)
    """The header of the column that holds a field. An empty one leaves the field unread."""
    unit: str = ""
    date_order: str = ""
    decimal: str = ""
    sheet: str = ""
    encoding: str = ""


def read_table(file: IO[bytes], fit: Fit, options: ReadOptions) -> Table:
    """Read a workbook or a CSV file. The content decides which, since a file's name is often wrong."""
    if is_workbook(file):
        return read_workbook(file, fit, options.sheet)
    return read_delimited(file, fit, options.encoding)
