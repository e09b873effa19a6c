"""A closing remark in a header, by which a file of bad rows says how its original was read."""

import re
from collections.abc import Container, Iterable
from typing import NamedTuple

UNREAD = "nothing"

_LABEL = re.compile(r" ?\[read as ([a-z0-9_]{1,40})((?:, [a-z0-9 ]{1,20}){0,5})\]$")


class HeaderNote(NamedTuple):
    field: str = ""
    remarks: tuple[str, ...] = ()

    def one_of(self, known: Container[str]) -> str:
        return next((remark for remark in self.remarks if remark in known), "")


def with_note(header: str, field: str, remarks: Iterable[str] = ()) -> str:
    return f"{header} [read as {', '.join([field, *filter(None, remarks)])}]".strip()


def split_note(header: str) -> tuple[str, HeaderNote]:
    """
    >>> split_note(with_note("When", "date", ["mdy"]))
    ('When', Label(field='date', remarks=('mdy',)))
    """
    match = _LABEL.search(header)
    return (
        (header[: match.start()], HeaderNote(match[1], tuple(match[2].split(", ")[1:])))
        if match
        else (header, HeaderNote())
    )
