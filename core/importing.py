"""Imports and exports of any kind of record: all or nothing, with every problem named."""

from abc import ABC, abstractmethod
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from enum import Enum
from typing import Any, ClassVar

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from core.permissions import Actor, Permission, require
from core.progress import Progress, tracked, unwatched
from core.tables.columns import Field
from core.tables.records import Problem, ReadOptions, Record, RecordReader
from core.tables.writing import write_table
from core.validation import messages_by_field

_TOLD_OF_A_KIND = 5


class Outcome(Enum):
    ADDED = "added"
    CHANGED = "changed"
    UNCHANGED = "unchanged"


@dataclass(frozen=True)
class ImportOptions(ReadOptions):
    dry_run: bool = False
    skip_bad_rows: bool = False
    add_vehicles: bool = False


@dataclass
class Report:
    columns: dict[str, str]
    """The header that each field was read from."""
    ignored: list[str]
    problems: list[Problem]
    notes: list[str] = field(default_factory=list)
    outcomes: Counter[Outcome] = field(default_factory=Counter)
    refused: bool = False
    saved: bool = False

    @property
    def counts(self) -> dict[str, int]:
        bad_rows = len({problem.row for problem in self.problems})
        return {outcome.value: self.outcomes[outcome] for outcome in Outcome} | {"bad": bad_rows}

    @property
    def problem_lines(self) -> list[str]:
        """A fault that runs through the whole file is told a few times, not once for each row."""
        alike: dict[tuple[str, str], list[Problem]] = defaultdict(list)
        for problem in self.problems:
            alike[problem.column, problem.message].append(problem)
        lines: list[str] = []
        for problems in alike.values():
            lines += map(str, problems[:_TOLD_OF_A_KIND])
            if rest := problems[_TOLD_OF_A_KIND:]:
                counts = {"count": len(rest), "first": rest[0].row, "last": rest[-1].row}
                lines.append(_("The same in %(count)s more, from row %(first)s to row %(last)s.") % counts)
        return lines

    @property
    def summary(self) -> str:
        if self.refused:
            return _("Nothing was imported. Rows with problems: %(bad)s.") % self.counts
        text = _("%(added)s added, %(changed)s changed, %(unchanged)s unchanged") % self.counts
        if self.problems:
            text += _(", %(bad)s skipped") % self.counts
        return f"{text}." if self.saved else _("Dry run, nothing saved: %(counts)s.") % {"counts": text}


class Importer(ABC):
    """One kind of file. An instance serves one import, inside its transaction."""

    fields: ClassVar[Sequence[Field]]
    needs_one_of: ClassVar[Sequence[str]] = ()
    """Fields of which the file must have at least one."""

    def __init__(self, actor: Actor, options: ImportOptions) -> None:
        self.actor, self.options = actor, options

    @classmethod
    @abstractmethod
    def export_rows(cls, actor: Actor) -> Iterator[Mapping[str, Any]]:
        """What the actor may see, under the field names that an import reads."""

    @abstractmethod
    def batch(self) -> AbstractContextManager[object]:
        """Entered around all records, so that derived data is brought up to date once."""

    @abstractmethod
    def apply(self, record: Record) -> Outcome:
        """Store one record through the services. Raises ValidationError, having changed nothing."""

    @abstractmethod
    def forget(self) -> None:
        """Drop what was remembered from a record whose changes were rolled back."""

    def ordered(self, records: list[Record]) -> list[Record]:
        return records

    def notes(self) -> list[str]:
        """What else the user should know, once everything is stored."""
        return []


def run_import(
    actor: Actor, kind: type[Importer], content: bytes, options: ImportOptions, progress: Progress = unwatched
) -> Report:
    """Raises TableError if the file as a whole is unusable."""
    require(actor, Permission.IMPORT)
    reader = RecordReader(content, kind.fields, options, timezone.localdate())
    reader.require_one_of(kind.needs_one_of)
    columns = {name: source.header for name, source in reader.sources.items()}
    report = Report(columns, reader.ignored_headers, reader.problems)
    report.notes += [
        _("“%(header)s” names no unit and was read as km. For miles, use --unit mi.") % {"header": header}
        for header in sorted(reader.assumed_km)
    ]
    if reader.assumed_encoding:
        report.notes.append(_("The file is not UTF-8, and was read as Western European. Check its special letters."))
    with transaction.atomic():
        importer = kind(actor, options)
        with importer.batch():
            for record in tracked(importer.ordered(reader.records), progress):
                try:
                    report.outcomes[importer.apply(record)] += 1
                except ValidationError as error:
                    importer.forget()
                    for name, messages in messages_by_field(error).items():
                        report.problems.append(reader.problem(record.row, name, " ".join(messages)))
        report.problems.sort(key=lambda problem: problem.row)
        report.refused = bool(report.problems) and not options.skip_bad_rows
        report.saved = not report.refused and not options.dry_run
        if not report.refused:
            report.notes += importer.notes()
        transaction.set_rollback(not report.saved)
    return report


def run_export(actor: Actor, kind: type[Importer], file_format: str) -> bytes:
    require(actor, Permission.VIEW)
    rows = list(kind.export_rows(actor))
    names = [
        field.name
        for field in kind.fields
        if not field.extra or any(row.get(field.name) not in (None, "") for row in rows)
    ]
    return write_table(names, ([row.get(name) for name in names] for row in rows), file_format)
