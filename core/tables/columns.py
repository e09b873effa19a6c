"""Which column of a file holds which field."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto

from django.utils.translation import gettext as _

from core.tables.errors import TableError
from core.tables.numbers import KM_PER_UNIT, UNIT_WORDS
from core.tables.reading import Row

_TITLE_ROWS = 30


class Type(Enum):
    TEXT = auto()
    PROSE = auto()
    """Text in which "n/a" is what was meant, not a missing value."""
    CHOICE = auto()
    DATE = auto()
    INTEGER = auto()
    NUMBER = auto()
    DISTANCE = auto()
    HOURS = auto()


@dataclass(frozen=True)
class Field:
    name: str
    type: Type = Type.TEXT
    aliases: tuple[str, ...] = ()
    required: bool = False
    extra: bool = False
    """Exported only when some row has a value for it."""

    def answers_to(self, header: str) -> bool:
        words = _words(header)
        spellings = {"".join(words)}
        if self.type is Type.DISTANCE and distance_unit(header):
            spellings.add("".join("km" if word in UNIT_WORDS else word for word in words))
        if self.type in (Type.DISTANCE, Type.HOURS) and bool(distance_unit(header)) == (self.type is Type.DISTANCE):
            spellings.add("".join(word for word in words if word not in UNIT_WORDS))
        return any("".join(_words(name)) in spellings for name in (self.name, *self.aliases))


@dataclass(frozen=True)
class Source:
    index: int
    header: str


def distance_unit(header: str) -> str:
    """
    >>> distance_unit("Odometer (mi)"), distance_unit("odometer_miles"), distance_unit("Odometer")
    ('mi', 'mi', '')
    """
    return next((unit for word in _words(header) if (unit := UNIT_WORDS.get(word, "")) in KM_PER_UNIT), "")


def find_header(rows: Sequence[Row], fields: Sequence[Field], mapping: Mapping[str, str]) -> Row:
    """The first row that names the most fields; what stands above it is a title."""

    def named(row: Row) -> int:
        headers = [str(cell) for cell in row.cells]
        recognised = sum(any(map(field.answers_to, headers)) for field in fields)
        return recognised + sum(bool(_called(row, header)) for header in mapping.values())

    return max(rows[:_TITLE_ROWS], key=named)


def match_columns(header: Row, fields: Sequence[Field], mapping: Mapping[str, str]) -> dict[str, Source]:
    """`mapping` (field to header) is the user's word; an empty header there leaves the field unread."""
    chosen = {name: _mapped(header, wanted) for name, wanted in mapping.items() if wanted}
    candidates = defaultdict(list)
    for source in _sources(header):
        field = next((field for field in fields if field.answers_to(source.header)), None)
        if field and field.name not in mapping and source not in chosen.values():
            candidates[field.name].append(source)
    for name, sources in candidates.items():
        best = [source for source in sources if _words(source.header) == _words(name)] or sources
        if len(best) > 1:
            message = _("Both “%(one)s” and “%(other)s” could be %(field)s. Choose with --map %(field)s=HEADER.")
            raise TableError(message % {"one": best[0].header, "other": best[1].header, "field": name})
        chosen[name] = best[0]
    return chosen


def headers_of(row: Row) -> list[str]:
    return [source.header for source in _sources(row)]


def _mapped(header: Row, wanted: str) -> Source:
    if not (found := _called(header, wanted)):
        message = _("There is no column “%(wanted)s”. The file has: %(headers)s.")
        raise TableError(message % {"wanted": wanted, "headers": ", ".join(headers_of(header))})
    return found[0]


def _called(row: Row, wanted: str) -> list[Source]:
    return [source for source in _sources(row) if source.header.casefold() == wanted.strip().casefold()]


def _sources(row: Row) -> list[Source]:
    return [Source(index, str(cell)) for index, cell in enumerate(row.cells) if cell != ""]


def _words(header: str) -> list[str]:
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header).casefold())
