"""Errors about a whole file. A message names the command's flag in brackets, which a page leaves out."""

import re
from collections.abc import Sequence

from django.utils.translation import gettext as _


class TableError(Exception):
    """The file as a whole cannot be used. The message says why, and what to do."""


class SheetError(TableError):
    def __init__(self, cause: str, sheets: Sequence[str]) -> None:
        super().__init__(f"{cause} {_('Choose one of: %s (--sheet NAME).') % ', '.join(sheets)}")
        self.sheets = sheets


def without_flags(message: str) -> str:
    """
    >>> without_flags("Say which it is (--date-order dmy or mdy).")
    'Say which it is.'
    """
    return re.sub(r" \(--[^)]*\)", "", message)
