from collections import Counter
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

from django.utils.translation import gettext as _

from core.models import Upload
from core.tables.problems import BadRows, Problem

EXAMPLES = 10


class Outcome(Enum):
    ADDED = "added"
    CHANGED = "changed"
    UNCHANGED = "unchanged"


@dataclass
class Report:
    columns: dict[str, str]
    """The header that each field was read from."""
    ignored: list[str]
    bad_rows: BadRows
    notes: list[str] = field(default_factory=list)
    outcomes: Counter[Outcome] = field(default_factory=Counter)
    held: int = 0
    examples: dict[str, list[str]] = field(default_factory=dict)
    """The first few of what is `added`, `changed` and `held`."""
    unknown_vehicles: list[str] = field(default_factory=list)
    refused: bool = False
    saved: bool = False
    upload: Upload | None = None

    @property
    def counts(self) -> dict[str, int]:
        return {outcome.value: self.outcomes[outcome] for outcome in Outcome} | {"bad": self.bad_rows.count}

    @property
    def problems(self) -> list[Problem]:
        return self.bad_rows.problems

    @property
    def problem_lines(self) -> list[str]:
        return self.bad_rows.lines

    @property
    def summary(self) -> str:
        if self.refused:
            return _("Nothing was imported. Rows with problems: %(bad)s.") % self.counts
        text = _("%(added)s added, %(changed)s changed, %(unchanged)s unchanged") % self.counts
        if self.bad_rows.count:
            text += _(", %(bad)s skipped") % self.counts
        return f"{text}." if self.saved else _("Dry run, nothing saved: %(counts)s.") % {"counts": text}

    def to_keep(self) -> dict[str, Any]:
        names = ("summary", "counts", "held", "examples", "notes", "problem_lines", "unknown_vehicles")
        return {name: getattr(self, name) for name in names}
