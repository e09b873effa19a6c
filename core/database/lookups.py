"""`icontains` and `iexact` for every alphabet.

SQLite knows the capitals of ASCII only, and so does PostgreSQL in the C locale. Text with other letters is therefore
looked for with a pattern that names each letter in all its cases, which either database matches by itself.
"""

import re
import unicodedata
from collections import defaultdict
from functools import cache
from typing import Any

from django.db import models
from django.db.models import lookups

_LAST_CASED_LETTER = 0x1E943


class _AnyCase(lookups.BuiltinLookup[Any]):
    is_whole: bool

    def as_sqlite(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        letters = self._letters()
        if not letters:
            return self.as_sql(compiler, connection)
        pattern = "".join(f"[{cases}]" if len(cases) > 1 or cases in "*?[" else cases for cases in letters)
        column, params = compiler.compile(self.lhs)
        # GLOB is slow over such a pattern, so it gets only the rows that have one of the rarer letters.
        rare = max(letters, key=min)
        has_rare = " OR ".join([f"INSTR({column}, %s)"] * len(rare))
        values = [value for letter in rare for value in (*params, letter)]
        return f"(({has_rare}) AND {column} GLOB %s)", [*values, *params, pattern if self.is_whole else f"*{pattern}*"]

    def as_postgresql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        letters = self._letters()
        if not letters:
            return self.as_sql(compiler, connection)
        pattern = "".join(f"[{cases}]" if len(cases) > 1 else re.escape(cases) for cases in letters)
        column, params = compiler.compile(self.lhs)
        return f"{column} ~ %s", [*params, f"^{pattern}$" if self.is_whole else pattern]

    def _letters(self) -> list[str]:
        """The cases of each character that is looked for. Empty where Django's own lookup is right."""
        if not isinstance(self.rhs, str) or self.rhs.isascii():
            return []
        return [_cases().get(letter.casefold(), letter) for letter in unicodedata.normalize("NFC", self.rhs)]


class IContains(_AnyCase, lookups.IContains):
    is_whole = False


class IExact(_AnyCase, lookups.IExact[Any]):
    is_whole = True


def register() -> None:
    for field in (models.CharField, models.TextField):
        field.register_lookup(IContains)
        field.register_lookup(IExact)


@cache
def _cases() -> dict[str, str]:
    """Each letter's cases, by their case fold. Some have three, as σ, ς and Σ do."""
    found: dict[str, str] = defaultdict(str)
    for letter in map(chr, range(_LAST_CASED_LETTER + 1)):
        if letter.lower() != letter.upper():
            found[letter.casefold()] += letter
    return dict(found)
