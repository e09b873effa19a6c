"""A shaft's history played back: what was due on it on some earlier day."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import product
from operator import attrgetter

from catalog.rules.intervals import Interval
from fleet.choices import Meter
from fleet.rules.readings import Logs
from maintenance.schedule.rules.due import Due, due
from maintenance.schedule.rules.history import InstallationFacts, ShaftHistory

Intervals = Mapping[str, Interval]
"""The interval of each kind of task that a shaft has."""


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
    defects: Sequence[DefectFacts]
    logs: Logs

    def at_end_of(self, day: date, installation: InstallationFacts) -> "ShaftRecords":
        """The records as they stood at the end of a day during that installation."""
        history = self._up_to(day, installation)
        defects = [(each.kind, each.mend_by) for each in self.defects if each.found_on <= day < each.closed_on]
        logs = {}
        for key in product([each.vehicle_id for each in history.installations], Meter):
            log = self.logs[key]
            logs[key] = replace(log, points=log.points[: bisect_right(log.points, day, key=attrgetter("day"))])
        return ShaftRecords(replace(history, open_defects=defects), (), logs)

    def before_services_on(self, day: date, installation: InstallationFacts) -> "ShaftRecords":
        """The records before that day's services. Later readings stay, as they tell what the meters showed then."""
        history = self._up_to(day, installation)
        defects = [(each.kind, each.mend_by) for each in self.defects if each.found_on < day <= each.closed_on]
        services = [each for each in history.services if each.day < day]
        return ShaftRecords(replace(history, services=services, open_defects=defects), (), self.logs)

    def due(self, kind: str, interval: Interval) -> Due:
        return due(self.history, kind, interval, self.logs, lambda meter: None)

    def _up_to(self, day: date, installation: InstallationFacts) -> ShaftHistory:
        earlier = self.history.installations[: self.history.installations.index(installation)]
        return replace(
            self.history,
            installations=[*earlier, replace(installation, removed=None)],
            services=[each for each in self.history.services if each.day <= day],
            events=[each for each in self.history.events if each.when.day <= day],
        )
