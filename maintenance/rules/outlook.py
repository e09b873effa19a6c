"""The visits that a vehicle will need if its use stays as it is, whatever room the workshop has."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date, timedelta

from maintenance.rules.needs import Need, earliest_day
from maintenance.rules.visits import Visit


def future_visits(
    vehicle_id: int, needs: Iterable[Need], ordered: Iterable[Visit], *, today: date, last: date, bring_forward: float
) -> Iterator[Visit]:
    """The visits up to `last` that are on no order yet. `needs` are the tasks that are not in the `ordered` ones."""

    def after(visit: Visit, waiting: list[Need], day: date) -> list[Need]:
        done = [*visit.needs, *filter(visit.covers, waiting)]
        again = [_again(need, day, bring_forward) for need in done if need.every_days]
        return [*(need for need in waiting if not visit.covers(need)), *again]

    waiting = [need if need.has_limit else replace(need, limit=today, aim=today) for need in needs]
    for visit in ordered:
        waiting = after(visit, waiting, max(visit.day or today, today))
    while waiting and (day := max(min(need.aim for need in waiting), today)) <= last:
        visit = Visit(vehicle_id, tuple(need for need in waiting if need.earliest <= day), day)
        yield visit
        waiting = after(visit, [need for need in waiting if need.earliest > day], day)


def _again(need: Need, done_on: date, bring_forward: float) -> Need:
    limit = done_on + timedelta(days=need.every_days or 0)
    earliest = earliest_day(limit, need.every_days, bring_forward)
    return Need(need.shaft_id, need.kind, limit, limit, earliest, every_days=need.every_days)
