"""What a header says besides the name of its column: a unit, or a note on how to read it."""

import re
from collections.abc import Container, Iterable
from typing import NamedTuple

from core.tables.fields import Type, distance_unit, words
from core.tables.numbers import UNIT_WORDS

_MULTIPLES = {
    Type.DISTANCE: {**dict.fromkeys(["m", "metre", "metres", "meters"], 0.001), "tkm": 1000, "hm": 0.1},
    Type.HOURS: {
        **dict.fromkeys(["min", "mins", "minutes", "minuten"], 1 / 60),
        **dict.fromkeys(["s", "sec", "secs", "seconds", "sek", "sekunden"], 1 / 3600),
        "ms": 1 / 3_600_000,
    },
}
_THOUSANDS = re.compile(r"\b(?:x? ?1 ?000s?|000s?|thousands?|tsd|tausend)(?=\b|km|mi)")
_OTHER_FACTOR = re.compile(r"\bx?10+(?:\b|km|mi)|\b0 0*1|\b(?:tenths?|zehntel|millions?|mio)\b")
_REMARK = re.compile(r"[(\[]([^)\]]*)[)\]]")
_NO_UNIT = re.compile(
    r"total|current|last|latest|start|end|new|old|actual|reading|engine|meter|ecu|obd|can|gps|hh?|mm|ss|in|(?:19|20)\d\d"
    r"|gesamt|aktuell|anfang|ende|neu|alt|motor"
)

UNREAD = "nothing"

_NOTE = re.compile(r" ?\[read as ([a-z0-9_]{1,40})((?:, [a-z0-9 ]{1,20}){0,5})\]$")


class HeaderUnit(NamedTuple):
    unit: str = ""
    factor: float = 1
    strange: str = ""
    """Text that looks like a unit or a factor, but is not a known one."""


def header_unit(header: str, kind: Type) -> HeaderUnit:
    """
    >>> header_unit("Odometer (1000 mi)", Type.DISTANCE)[:2], header_unit("Odometer (ft)", Type.DISTANCE).strange
    (('mi', 1000), 'ft')
    """
    if kind not in _MULTIPLES:
        return HeaderUnit()
    header = re.sub(r"#\d+$", "", header)  # the number that tells two columns apart
    remark = " ".join(_REMARK.findall(header))
    said = words(remark) or words(header)[-1:]
    plain = "km" if kind is Type.DISTANCE else "h"
    text = " ".join(words(header))
    factor = 1000 if _THOUSANDS.search(text) else 1
    if other := _OTHER_FACTOR.search(_THOUSANDS.sub("", text)):
        return HeaderUnit(strange=remark or other[0])
    is_named = any(word in UNIT_WORDS and (UNIT_WORDS[word] == "h") == (kind is Type.HOURS) for word in said)
    multiples = [_MULTIPLES[kind][word] for word in said if word in _MULTIPLES[kind]]
    if multiples and not is_named:
        return HeaderUnit(plain, factor * multiples[0])
    unknown = [word for word in _THOUSANDS.sub("", " ".join(words(remark))).split() if not _NO_UNIT.fullmatch(word)]
    unit = distance_unit(header) if kind is Type.DISTANCE else plain
    is_plain = is_named or not unknown or (factor > 1 and unknown in (["km"], ["mi"]))
    return HeaderUnit(unit, factor, "" if is_plain else remark)


class HeaderNote(NamedTuple):
    """Ends a header in a file of bad rows, and says how the original's column was read."""

    field: str = ""
    remarks: tuple[str, ...] = ()

    def one_of(self, known: Container[str]) -> str:
        return next((remark for remark in self.remarks if remark in known), "")


def with_note(header: str, field: str, remarks: Iterable[str] = ()) -> str:
    return f"{header} [read as {', '.join([field, *filter(None, remarks)])}]".strip()


def split_note(header: str) -> tuple[str, HeaderNote]:
    """
    >>> split_note(with_note("When", "date", ["mdy"]))
    ('When', HeaderNote(field='date', remarks=('mdy',)))
    """
    if match := _NOTE.search(header):
        return header[: match.start()], HeaderNote(match[1], tuple(match[2].split(", ")[1:]))
    return header, HeaderNote()
