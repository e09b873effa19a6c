"""A shaft's history played back: what was due on it on some earlier day."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from operator import attrgetter

from catalog.rules.intervals import Interval
from fleet.choices import Meter
from fleet.rules.readings import Logs
from maintenance.schedule.rules.due import Due, due
from maintenance.schedule.rules.history import InstallationFacts, ShaftHistory


@dataclass(frozen=True)
class DefectFacts:
    """A defect, as far as it bears on the schedule."""

    kind: str
    found_on: date
    mend_by: date
    closed_on: date = date.max


@dataclass(frozen=True)
class ShaftRecords:
    """All that is on record of one shaft."""

    history: ShaftHistory
    findings: Sequence[DefectFacts]
    logs: Logs

    def at_end_of(self, day: date, stint: InstallationFacts) -> "ShaftRecords":
        """From the records up to that day, when the shaft was in `stint`."""
        history = self._up_to(day, stint)
        defects = [(each.kind, each.mend_by) for each in self.findings if each.found_on <= day < each.closed_on]
        logs = {}
        for key in ((each.vehicle_id, meter) for each in history.installations for meter in Meter):
            log = self.logs[key]
            logs[key] = replace(log, points=log.points[: bisect_right(log.points, day, key=attrgetter("day"))])
        return ShaftRecords(replace(history, open_defects=defects), (), logs)

    def before_work_on(self, day: date, stint: InstallationFacts) -> "ShaftRecords":
        """As that day's work found it. Later readings stay, as they tell what the meters showed then."""
        history = self._up_to(day, stint)
        defects = [(each.kind, each.mend_by) for each in self.findings if each.found_on < day <= each.closed_on]
        work = [each for each in history.services if each.day < day]
        return ShaftRecords(replace(history, services=work, open_defects=defects), (), self.logs)

    def due(self, kind: str, interval: Interval) -> Due:
        return due(self.history, kind, interval, self.logs, lambda meter: None)

    def _up_to(self, day: date, stint: InstallationFacts) -> ShaftHistory:
        stints = self.history.installations
        return replace(
            self.history,
            installations=[*stints[: stints.index(stint)], replace(stint, removed=None)],
            services=[each for each in self.history.services if each.day <= day],
            events=[each for each in self.history.events if each.when.day <= day],
        )


Intervals = Mapping[str, Interval]
"""For each kind of task that a shaft has."""
