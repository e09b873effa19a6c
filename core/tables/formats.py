"""Number formats that are part of what a cell means: 42 shown as 0042, or 1000 shown as 1,000 mi."""

import re
from typing import NamedTuple

from core.tables.numbers import UNIT_WORDS
from core.tables.table import SPREADSHEET_ERROR, number_text

# The others are no units that a cell may have. Written out, they are refused instead of being taken for km or hours.
_UNITS = {*UNIT_WORDS, "tkm", "m", "min"}
_LITERAL = re.compile(r'"([^"]*)"|\\(.)')
_PADDING = re.compile(r"\[[^\]]*\]|[_*].")
_ZEROS = re.compile(r"([A-Za-z]{1,10}-?)?(0{2,20})")


class NumberFormat(NamedTuple):
    prefix: str = ""
    digits: int = 0
    unit: str = ""

    @classmethod
    def of(cls, code: str) -> "NumberFormat | None":
        """None for a format that only changes the look.

        >>> NumberFormat.of('"T"000').shown(42.0), NumberFormat.of('#,##0 "mi"').shown(1e3), NumberFormat.of("0.00")
        ('T042', '1000 mi', None)
        """
        code = _PADDING.sub("", code[:255].partition(";")[0])
        figure = _LITERAL.sub("", code).strip()
        if not re.fullmatch(r"[#0,. -]*[#0]", figure):  # a date, or a number that is shown in thousands
            return None
        literal = "".join(quoted or escaped for quoted, escaped in _LITERAL.findall(code)).strip(" .\xa0")
        if literal.lower() in _UNITS:
            return cls(unit=literal)
        zeros = _ZEROS.fullmatch(re.sub(r'["\\]', "", code))
        return cls(zeros[1] or "", len(zeros[2])) if zeros else None

    def shown(self, value: float) -> str:
        return f"{self.prefix}{number_text(value).zfill(self.digits)} {self.unit}".strip()


def shown_in_ods(text: str, value: str, is_formula: bool) -> str:
    """ODS keeps the text that a cell shows. Empty if that says no more than the value."""
    if is_formula and SPREADSHEET_ERROR.fullmatch(text):
        return text
    if not value:
        return ""
    if (unit := re.search(r"[\d\s]([A-Za-z]+)\.?$", text)) and unit[1].lower() in _UNITS:
        return NumberFormat(unit=unit[1]).shown(float(value))
    padded = re.fullmatch(r"(?:[A-Za-z]{1,10}-?)?(0\d+)", text)
    return text if padded and float(padded[1]) == float(value) else ""
