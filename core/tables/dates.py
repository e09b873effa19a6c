"""Dates as people write them. The order of day and month is decided once for a whole file."""

import re
from collections.abc import Iterable
from datetime import date

from dateutil import parser
from django.utils.translation import gettext as _

DATE_ORDERS = ("dmy", "mdy")

_TIME = r"(?:[ T]+\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)? ?(?:[AaPp][Mm]|Z|[-+]\d\d:?\d\d)?)?"
_YEAR_FIRST = re.compile(rf"(\d{{4}})[-/.](\d{{1,2}})[-/.](\d{{1,2}}){_TIME}|(\d{{4}})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(rf"(\d{{1,2}})([-/.])(\d{{1,2}})\2(\d{{4}}|\d\d){_TIME}")
_NAMED_MONTH = re.compile(rf"(?:(\d{{1,2}})[- ]([A-Za-z]+)|([A-Za-z]+) (\d{{1,2}}),?)[- ](\d{{4}}|\d\d){_TIME}")


def date_order(texts: Iterable[str]) -> str | None:
    """The order that the dates themselves prove, if they prove one. Dotted dates put the day first.

    >>> date_order(["03/04/2025", "15/04/2025"]), date_order(["03/04/2025"])
    ('dmy', None)
    """
    proven, dotted = set(), False
    for match in filter(None, map(_YEAR_LAST.fullmatch, texts)):
        dotted |= match[2] == "."
        if int(match[1]) > 12:
            proven.add("dmy")
        elif int(match[3]) > 12:
            proven.add("mdy")
    if not proven and dotted:
        return "dmy"
    return proven.pop() if len(proven) == 1 else None


def parse_date(text: str, order: str | None, today: date) -> date:
    """Raises ValueError for what is no date, or could be two."""
    year, month, day = _parts(text, order)
    if year < 100:
        year += 2000 if 2000 + year <= today.year else 1900
    try:
        return date(year, month, day)
    except ValueError:
        raise ValueError(_("There is no such day.")) from None


def _parts(text: str, order: str | None) -> tuple[int, int, int]:
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day = (int(part) for part in match.groups() if part)
        if year >= 1000:
            return year, month, day
    elif match := _YEAR_LAST.fullmatch(text):
        first, second, year = int(match[1]), int(match[3]), int(match[4])
        if order is None and first != second:
            raise ValueError(_("The file does not show whether day or month comes first: use --date-order dmy or mdy."))
        return (year, first, second) if order == "mdy" else (year, second, first)
    elif (match := _NAMED_MONTH.fullmatch(text)) and (named := parser.parserinfo().month(match[2] or match[3])):
        return int(match[5]), named, int(match[1] or match[4])
    raise ValueError(_("This is not a date. Write it like 2025-09-30."))
