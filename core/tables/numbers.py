"""Numbers as people write them. The decimal mark is decided once for a whole column."""

import re
from collections.abc import Iterable

from django.utils.translation import gettext as _

KM_PER_UNIT = {"km": 1.0, "mi": 1.609344}
UNIT_WORDS = {
    **dict.fromkeys(["km", "kms", "kilometres", "kilometers", "kilometer"], "km"),
    **dict.fromkeys(["mi", "mile", "miles", "meilen"], "mi"),
    **dict.fromkeys(["h", "hr", "hrs", "hours", "std"], "h"),
}

_SPACING = re.compile(r"(?<=\d)[\s'’](?=\d{3})")
_GRAMMAR = {
    mark: re.compile(rf"[-+]?(\d+|[1-9]\d{{0,2}}(\{group}\d{{3}})+)(\{mark}\d+)?")
    for mark, group in ((".", ","), (",", "."))
}


def split_unit(text: str) -> tuple[str, str]:
    """
    >>> split_unit("77 300 Miles")
    ('77300', 'mi')
    """
    digits = text.rstrip("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ")
    unit = UNIT_WORDS.get(text[len(digits) :].lower(), "")
    return _SPACING.sub("", digits.strip() if unit else text), unit


def decimal_mark(texts: Iterable[str]) -> str | None:
    """The mark that the numbers themselves prove, if they prove one.

    >>> decimal_mark(["9.135", "12.480,5"]), decimal_mark(["9.135"])
    (',', None)
    """
    proven = set()
    for text in texts:
        fitting = [mark for mark, grammar in _GRAMMAR.items() if grammar.fullmatch(text)]
        if len(fitting) == 1:
            proven.add(fitting[0])
    return proven.pop() if len(proven) == 1 else None


def parse_number(text: str, mark: str | None) -> float:
    """Raises ValueError for what is no number, or could be two."""
    values = {
        float(text.replace("," if candidate == "." else ".", "").replace(",", "."))
        for candidate, grammar in _GRAMMAR.items()
        if mark in (None, candidate) and grammar.fullmatch(text)
    }
    if not values:
        raise ValueError(_("This is not a number, or not written like the others in its column."))
    # No meter shows three decimals after a comma; "9.135" really can be either.
    if len(values) > 1 and "." in text:
        raise ValueError(_("The dot could mark thousands or decimals. Save the column without thousands marks."))
    return max(values, key=abs)
