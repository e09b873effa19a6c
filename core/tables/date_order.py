"""What a column of dates shows about the order of day, month and year."""

import re
from collections.abc import Iterable
from datetime import date

from core.tables.dates import full_year, numeric_parts

_PATTERN = re.compile(
    r"(?P<mdy>mm\Wdd\W(?:yy|jj))|(?P<dmy>(?:dd|tt)\Wmm\W(?:yy|jj))|(?P<ymd>(?<![yj])(?:yy|jj)\Wmm\W(?:dd|tt))"
)
_REMEMBERED_CELLS = 20_000


def order_in(header: str) -> str:
    """A pattern with the whole year first says nothing about a date that is written otherwise.

    >>> [order_in(f"Date ({pattern})") for pattern in ("MM/DD/YYYY", "TT.MM.JJJJ", "YY-MM-DD", "yyyy-mm-dd")]
    ['mdy', 'dmy', 'ymd', '']
    """
    match = _PATTERN.search(header.lower())
    return (match and match.lastgroup) or ""


class DateOrderEvidence:
    def __init__(self, today: date) -> None:
        self._today = today
        self.proofs: dict[str, str] = {}
        """For `dmy` and `mdy`, a cell that does not fit the other."""
        self.has_year_last = False
        self._ends: set[tuple[int, int]] = set()
        self._seen: set[object] = set()

    def add(self, cells: Iterable[object]) -> None:
        if len(self._seen) > _REMEMBERED_CELLS:
            self._seen.clear()
        unseen = set(cells) - self._seen
        self._seen |= unseen
        for text in sorted(cell for cell in unseen if isinstance(cell, str)):
            if parts := numeric_parts(text):
                first, second, last = map(int, parts)
                if (first > 12) != (second > 12) and max(first, second) <= 31:
                    self.proofs.setdefault("dmy" if first > 12 else "mdy", text)
                if len(parts[0]) == 2 and second <= 12 and 1 <= last <= 31:
                    self._ends.add((first, last))
                elif min(first, second) <= 12 and max(first, second) <= 31:
                    self.has_year_last = True

    @property
    def may_have_year_first(self) -> bool:
        """Whether the first numbers make as likely years as the last: as recent, or closer together."""
        if self.has_year_last or all(first == last for first, last in self._ends):
            return False
        firsts, lasts = ([full_year(year, self._today) for year in end] for end in zip(*self._ends, strict=True))
        return (
            all(first > 31 for first, _last in self._ends)
            or min(firsts) >= min(lasts)
            or max(firsts) - min(firsts) < max(lasts) - min(lasts)
        )
