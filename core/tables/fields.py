"""What an import reads, and the headers by which each field is known."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from enum import Enum, auto
from functools import cached_property, lru_cache

from core.tables.numbers import KM_PER_UNIT, UNIT_WORDS

_BRACKETS = re.compile(r"\([^)]*\)|\[[^\]]*\]")
_ABBREVIATIONS = {"number": "no", "nr": "no", "num": "no", "nummer": "no", "kilometerstand": "km stand"}
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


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
    UNIT = auto()
    """The unit of the distances in its row."""

    @property
    def is_numeric(self) -> bool:
        return self in (Type.INTEGER, Type.NUMBER, Type.DISTANCE, Type.HOURS)


@dataclass(frozen=True)
class Field:
    name: str
    type: Type = Type.TEXT
    aliases: tuple[str, ...] = ()
    required: bool = False
    extra: bool = False
    """Exported only when some row has a value for it, and in no template."""
    choices: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """The everyday names of each value."""
    example: object = None
    earliest: date = date.min
    """A date before this is a slip, or comes from a clock that was never set."""

    def answers_to(self, header: str) -> bool:
        return not self._names.isdisjoint(_spellings(header, self.type))

    @cached_property
    def _names(self) -> set[str]:
        return {squeezed(name) for name in (self.name, *self.aliases)}


def words(text: str) -> list[str]:
    """
    >>> words("FleetNumber"), words("Fahrzeug-Nr."), words("Prüfer")
    (['fleet', 'no'], ['fahrzeug', 'no'], ['pruefer'])
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", text))
    found = re.findall(r"[^\W_]+", spaced.casefold().translate(_UMLAUTS))
    return " ".join(_ABBREVIATIONS.get(word, word) for word in found).split()


def squeezed(text: str) -> str:
    return "".join(words(text))


def distance_unit(header: str) -> str:
    """
    >>> distance_unit("Odometer (mi)"), distance_unit("odometerMiles"), distance_unit("Odometer")
    ('mi', 'mi', '')
    """
    named = (UNIT_WORDS.get(word, "") for word in reversed(words(header)))
    unit = next((unit for unit in named if unit in KM_PER_UNIT), "")
    return unit or next((UNIT_WORDS[end] for end in ("km", "miles") if squeezed(header).endswith(end)), "")


@lru_cache(maxsize=4096)
def _spellings(header: str, kind: Type) -> set[str]:
    """What the header could be a spelling of. A remark in brackets is dropped, unless it could be a strange unit."""
    parts = words(header)
    spellings = {"".join(parts)}
    if not kind.is_numeric:
        spellings.add(squeezed(_BRACKETS.sub(" ", header)))
    if kind is Type.DISTANCE and distance_unit(header):
        spellings.add("".join("km" if word in UNIT_WORDS else word for word in parts))
    if kind in (Type.DISTANCE, Type.HOURS) and bool(distance_unit(header)) == (kind is Type.DISTANCE):
        for end in range(1, len(parts)):
            if parts[-1] in UNIT_WORDS and all(word in UNIT_WORDS or word == "in" for word in parts[end:]):
                spellings.add("".join(parts[:end]))
    return spellings
