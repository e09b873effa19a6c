from collections.abc import Iterator
from contextlib import contextmanager
from typing import ClassVar

from django.utils.translation import gettext as _

from core.accounts.permissions import Actor
from core.importing import ImportOptions, ImportReport, RowOutcome
from core.jobs.progress import Progress, stage
from core.models import Upload
from core.units import text
from fleet.choices import ReadingSource
from fleet.imports.base import FleetImporter, described
from fleet.models import Vehicle
from fleet.services.intake import Intake

_STORED_AT = 30


class IntakeImporter(FleetImporter):
    """Collects readings row by row, and stores and counts them together."""

    kind = "readings"
    applied_at = 25
    source: ClassVar[ReadingSource] = ReadingSource.IMPORT

    def __init__(self, actor: Actor, options: ImportOptions, upload: Upload | None) -> None:
        super().__init__(actor, options, upload)
        self.intake = Intake(actor, self.source, upload)

    @contextmanager
    def batch(self, finishing: Progress) -> Iterator[None]:
        with super().batch(stage(finishing, _STORED_AT, 100)):
            yield
            self.intake.store(stage(finishing, 0, _STORED_AT))

    def complete(self, report: ImportReport) -> None:
        super().complete(report)
        tally = self.intake.tally
        unchanged = tally.offered - tally.added - tally.advanced
        report.outcomes.update(
            {RowOutcome.ADDED: tally.added, RowOutcome.CHANGED: tally.advanced, RowOutcome.UNCHANGED: unchanged}
        )
        if self.upload:
            report.examples["added"] = described(self.upload.readings.all())
        report.notes += self._disagreements()
        if tally.empty:
            report.notes.append(_("Rows with no meter value, counted as unchanged: %s.") % tally.empty)

    def _disagreements(self) -> list[str]:
        told = self.intake.tally.disagreements
        vehicles = Vehicle.objects.in_bulk([each.vehicle_id for each in told])
        message = _("Rows %(one)s and %(other)s give different readings for %(vehicle)s on %(day)s. Both are judged.")
        notes = [
            message % {"one": rows[0], "other": rows[1], "vehicle": vehicles[pk], "day": text.day(day)}
            for pk, day, rows in told
        ]
        more = self.intake.tally.disputed - len(told)
        return [*notes, _("Further rows that differ in this way: %s.") % more] if more else notes
