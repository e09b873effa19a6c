"""What was done in a period, and what was left open at its end. Callers pass vehicles that they have scoped."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from django.db.models import QuerySet

from core.batches import batches
from core.progress import Progress, tracked, unwatched
from fleet.models import Installation, Vehicle
from maintenance.queries.replay import Stay, is_in_fleet, standing_on, stays_on
from maintenance.queries.standing import Tally
from maintenance.rules.compliance import Standing, Verdict, work_done

_DAY = timedelta(days=1)


@dataclass(frozen=True)
class Item:
    installation: Installation
    verdict: Verdict
    entered_at: datetime | None = None
    left_on: date | None = None
    """When the shaft was taken off, or its vehicle left the fleet, with this still to do."""


@dataclass(frozen=True)
class Compliance:
    done: list[Item]
    open: list[Item]
    tallies: list[Tally]


def compliance(
    vehicles: QuerySet[Vehicle], since: date, until: date, tally_days: list[date], progress: Progress = unwatched
) -> Compliance:
    done: list[Item] = []
    still_open: list[Item] = []
    counts = {day: Counter[str]() for day in tally_days}
    for batch in tracked(list(batches(vehicles, 100)), progress):
        stays = stays_on([vehicle.pk for vehicle in batch])
        for vehicle in batch:
            for stay in stays[vehicle.pk]:
                work = work_done(stay.life, stay.stint, stay.intervals, since, until)
                done += [Item(stay.installation, verdict, each.entered_at) for each, verdict in work]
                still_open += _left_open(vehicle, stay, since, until)
            for day, count in counts.items():
                count.update(filter(None, [standing_on(vehicle, stays[vehicle.pk], day)]))
    tallies = [Tally(day, **count) for day, count in counts.items()]
    return Compliance(sorted(done, key=_worst_first), sorted(still_open, key=_worst_first), tallies)


def _left_open(vehicle: Vehicle, stay: Stay, since: date, until: date) -> Iterator[Item]:
    """Taking off an overdue shaft, or selling its vehicle, does not make it compliant."""
    end = min(stay.installation.removed_on or date.max, vehicle.left_on or date.max)
    if end > until:
        if stay.stint.covers(until) and is_in_fleet(vehicle, until):
            yield from (Item(stay.installation, each) for each in stay.tasks_on(until) if each.standing != Standing.OK)
    elif end > since and stay.stint.covers(end - _DAY):
        last_work = [each for each in stay.life.history.work if each.day == end and not each.is_starting_point]
        for verdict in stay.tasks_on(end - _DAY):
            if verdict.standing == Standing.OVERDUE and not any(each.restarts(verdict.kind) for each in last_work):
                yield Item(stay.installation, verdict, left_on=end)


def _worst_first(item: Item) -> tuple[int, int, date]:
    return Standing.values.index(item.verdict.standing), -(item.verdict.days_late or 0), item.verdict.day
