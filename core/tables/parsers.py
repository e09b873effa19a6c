"""From one cell to its value. A parser gives None for a missing value, and raises ValueError for a senseless one."""

import re
from collections.abc import Callable
from datetime import date
from functools import lru_cache
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _

from core.tables import dates, numbers
from core.tables.fields import Field, Type, distance_unit, squeezed
from core.tables.styles import Style
from core.tables.table import Cell, cell_text
from core.tables.writing import unguard

Parser = Callable[[Cell], Any]

_MISSING = {"", "-", "–", "—", "--", "null", "n/a", "#n/a", "#nv", "\\n"}
_MISSING_FIGURE = _MISSING | {"na", "nan", "nat", "none", "nil", "n.a.", "k.a.", "?", "unknown", "0000-00-00"}
_ROUNDED_NUMBER = re.compile(r"\d[.,]\d+E\+\d\d")
_REMEMBERED_CELLS = 20_000


class Parsers:
    """Makes the parsers of one file, and keeps what they had to assume."""

    def __init__(self, today: date, unit: str) -> None:
        self._today, self._unit = today, unit
        self.assumptions: dict[tuple[str, str], str] = {}

    def of(self, field: Field, header: str, style: Style, row_unit: str = "") -> Parser:
        if field.type.is_numeric:
            return _Figure(
                field, header, style, row_unit or distance_unit(header) or self._unit, self.assumptions
            ).parse
        missing = {Type.PROSE: {""}, Type.DATE: _MISSING_FIGURE}.get(field.type, _MISSING)
        convert = self._converter(field, style)

        @lru_cache(_REMEMBERED_CELLS)  # The same vehicles and days come again and again.
        def parse(cell: Cell) -> Any:
            text = cell_text(cell)
            return None if text.lower() in missing else convert(unguard(text))

        return parse

    def _converter(self, field: Field, style: Style) -> Callable[[str], Any]:
        match field.type:
            case Type.DATE:
                return lambda text: dates.parse_date(text, style.date_order, self._today)
            case Type.CHOICE:
                known = {squeezed(name): value for value, names in field.choices.items() for name in (value, *names)}
                return lambda text: known.get(squeezed(text)) or re.sub(r"[\s_]+", "-", text.lower())
            case Type.UNIT:
                return _unit
            case Type.TEXT:
                return _identifier
            case _:
                return str


def _identifier(text: str) -> str:
    if _ROUNDED_NUMBER.fullmatch(text):
        raise ValueError(
            _("A spreadsheet has rounded this long number. Format its column as text, and enter it again.")
        )
    return text


def _unit(text: str) -> str:
    if (unit := numbers.UNIT_WORDS.get(text.lower(), "")) not in numbers.KM_PER_UNIT:
        raise ValueError(_("This is not a unit of distance. Use km or mi."))
    return unit


class _Figure:
    def __init__(
        self, field: Field, header: str, style: Style, unit: str, assumptions: dict[tuple[str, str], str]
    ) -> None:
        self._type, self._header, self._style, self._assumptions = field.type, header, style, assumptions
        self._unit = unit if field.type is Type.DISTANCE else "km"
        self._units = {Type.DISTANCE: ("", *numbers.KM_PER_UNIT), Type.HOURS: ("", "h")}.get(field.type, ("",))
        self._is_plain = re.compile(r"[0-9]{1,15}(?:\.[0-9]{1,2})?" if style.decimal_mark != "," else "[0-9]{1,15}")
        self._is_whole = field.type is Type.INTEGER

    def parse(self, cell: Cell) -> float | None:
        if isinstance(cell, float) or (isinstance(cell, str) and self._is_plain.fullmatch(cell)):
            value, unit = float(cell), ""
        elif not cell or (text := cell_text(cell)).lower() in _MISSING_FIGURE:
            return None
        else:
            digits, unit = numbers.split_unit(unguard(text))
            if unit not in self._units:
                raise ValueError(_("The unit %(unit)s does not belong in this column.") % {"unit": unit})
            value = self._value(digits)
        if self._is_whole:
            if not value.is_integer():
                raise ValueError(_("This is not a whole number."))
            return int(value)
        return value * numbers.KM_PER_UNIT.get(unit or self._unit or self._assume_unit(), 1)

    def _value(self, digits: str) -> float:
        if self._type is Type.HOURS and (hours := numbers.clock_hours(digits)) is not None:
            return hours
        values = numbers.readings_of(digits)
        if mark := self._style.decimal_mark:
            if mark not in values:
                raise ValueError(_("This number is not written like the others in its column."))
            return values[mark]
        if len(set(values.values())) == 1:
            return min(values.values())
        # "9.135" and "9,135" are taken as thousands where such a file writes them so, but never as decimals.
        mark = self._style.likely_mark
        if not mark or mark in digits:
            raise ValueError(
                _("This mark could stand for thousands or decimals. Name the decimal mark (--decimal point or comma).")
            )
        if (self._header, "mark") not in self._assumptions:
            message = _("In “%(header)s”, %(text)s was read as %(value)d. If not, name the decimal mark (--decimal).")
            self._assumptions[self._header, "mark"] = message % {
                "header": self._header,
                "text": digits,
                "value": values[mark],
            }
        return values[mark]

    def _assume_unit(self) -> str:
        self._unit = settings.SHAFTBOOK_DISTANCE_UNIT
        self._assumptions[self._header, "unit"] = (
            _("“%s” names no unit and was read as miles. If it is not, name the unit (--unit km).")
            if self._unit == "mi"
            else _("“%s” names no unit and was read as km. If it is not, name the unit (--unit mi).")
        ) % self._header
        return self._unit
