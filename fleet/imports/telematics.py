from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import IO, Any

from django.utils.translation import gettext as _

from core.accounts.permissions import Actor
from core.importing import ImportReport, RowOutcome
from core.jobs.progress import Progress
from core.tables.fields import Field, Type
from core.tables.reading import ReadOptions
from core.tables.records import Record
from core.tables.table import Row, Table, in_blocks
from fleet.choices import ReadingSource
from fleet.imports.base import IntakeImporter
from fleet.services.telematics import MessageRouter, notes_on
from fleet.telematics import read_messages
from fleet.telematics.messages import Message

_TYPES = {"odometer_km": Type.DISTANCE, "hours": Type.HOURS, "gps_km": Type.DISTANCE}
_NAMED = 10


class TelematicsImporter(IntakeImporter):
    """A telematics file, seen as a table with a row for each message. Its format leaves nothing to choose."""

    source = ReadingSource.FEED
    fields = tuple(Field(name, _TYPES.get(name, Type.PROSE)) for name in Message._fields)
    has_fixed_columns = True

    @classmethod
    def read(cls, file: IO[bytes], options: ReadOptions) -> Table:
        messages = read_messages(file)

        def rows() -> Iterator[Row]:
            yield Row(0, Message._fields)
            for number, message in enumerate(messages, start=1):
                yield Row(number, ["" if value is None else value for value in message])

        systems = ", ".join(sorted({message.system for message in messages}))
        notes = [_("Read as %s. Only meters and times are kept.") % systems] if systems else []
        return Table(lambda: in_blocks(rows()), notes=notes)

    @classmethod
    def export_rows(cls, actor: Actor) -> Iterator[Mapping[str, Any]]:
        return iter(())  # They leave as readings.

    @contextmanager
    def batch(self, finishing: Progress) -> Iterator[None]:
        with super().batch(finishing):
            self._router = MessageRouter(self.actor, self.intake, self.index)
            yield
            self._unknown = self._router.list_unknown()

    def apply(self, record: Record) -> RowOutcome | None:
        self._router.take(Message(**{"identifier": "", **record.values}))
        return None

    def complete(self, report: ImportReport) -> None:
        super().complete(report)
        report.notes += notes_on(self._router.held())
        if unknown := self._unknown:
            report.unknown_vehicles = unknown[:1000]
            named = ", ".join(unknown[:_NAMED]) + (" …" if len(unknown) > _NAMED else "")
            message = _("Unknown vehicles: %(count)s (%(named)s). The Telematics page lists them, to be matched.")
            report.notes.append(message % {"count": len(unknown), "named": named})
