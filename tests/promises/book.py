"""The state machine's own account of a fleet: what was entered, and what the maintenance rules make of it.

It imports nothing from the product. A shaft goes by its serial or, if it is unidentified, by its place.
"""

from dataclasses import dataclass, field
from datetime import date
from itertools import count
from typing import NamedTuple

ALWAYS, STILL = date.min, date.max
SEVERITIES = {"paint": "lesser", "flange-bolts": "urgent", "tube": "damage", "twist": "twisted"}
_turns = count()


class Place(NamedTuple):
    vehicle: str
    position: str
    piece: int = 1


@dataclass
class Fitting:
    shaft: str | Place
    place: Place
    since: date
    until: date = STILL


@dataclass
class Entry:
    """A service, inspection, repair, balance check or event. Those of one day follow each other as entered."""

    what: str
    subject: str | Place
    day: date
    kind: str = ""
    failed: str | None = None
    mended_on: date | None = None
    by: str = "first"
    turn: int = field(default_factory=lambda: next(_turns))

    @property
    def when(self):
        return self.day, self.turn

    @property
    def severity(self):
        return SEVERITIES.get(self.failed)


class Book:
    def __init__(self, first_places):
        self.first_places = first_places
        self.fittings = {}
        self.unidentified_removed = {}
        self.entries = {}
        self.sold = {}
        self.scrapped = {}
        self.costs = {}

    def all(self, what):
        return sorted((each for each in self.entries.values() if each.what == what), key=lambda each: each.when)

    def all_fittings(self):
        """An unidentified shaft is in each place of the layout until it is removed, or a real one is fitted."""
        fittings = list(self.fittings.values())
        for place in self.first_places:
            ends = [each.since for each in self.fittings.values() if each.place == place]
            fittings.append(Fitting(place, place, ALWAYS, min([*ends, self.unidentified_removed.get(place, STILL)])))
        return fittings

    def fitted(self, shaft):
        return next((each for each in self.all_fittings() if each.shaft == shaft and each.until == STILL), None)

    def occupant(self, place):
        return next((each for each in self.all_fittings() if each.place == place and each.until == STILL), None)

    def inspected(self, inspection):
        """A shaft that was fitted on the day itself is the spare, and not the one that was looked at."""
        if isinstance(inspection.subject, str):
            return inspection.subject
        there = (each for each in self.all_fittings() if each.place == inspection.subject)
        return next((each.shaft for each in there if each.since < inspection.day <= each.until), inspection.subject)

    def inspections(self, shaft):
        return [each for each in self.all("inspection") if self.inspected(each) == shaft]

    def served(self, service):
        """The shafts that a service reached. It may name a shaft, a place or a vehicle."""
        if service.subject in {place.vehicle for place in self.first_places} or isinstance(service.subject, Place):
            then = (each for each in self.all_fittings() if each.since <= service.day < each.until)
            return {each.shaft for each in then if service.subject in (each.place, each.place.vehicle)}
        return {service.subject}

    def work(self):
        """Each piece of work that was done: its shaft, kind and day."""
        done = {(shaft, each.kind, each.day) for each in self.all("service") for shaft in self.served(each)}
        passed = (each for each in self.all("inspection") if not each.failed or each.mended_on)
        return done | {(self.inspected(each), each.kind, each.day) for each in passed}

    def closed_on(self, found):
        """The day on which an inspection's defect ended."""
        shaft = self.inspected(found)
        days = [found.mended_on, self.scrapped.get(shaft)]
        if found.severity == "damage":
            days += [each.day for each in self.all("repair") if each.subject == shaft and each.when > found.when]
        elif found.severity != "twisted":
            later = (each for each in self.inspections(shaft) if each.when > found.when and each.kind != "regrease")
            passed = (each for each in later if each.failed != found.failed)
            days += [each.day for each in passed if each.day > found.day or each.by == found.by]
        if isinstance(shaft, Place):
            days += [each.until for each in self.all_fittings() if each.shaft == shaft]
        return min(filter(None, days), default=STILL)

    def was_damaged(self, shaft, day):
        damage = (each for each in self.inspections(shaft) if each.severity in ("damage", "twisted"))
        return any(each.day <= day < self.closed_on(each) for each in damage)

    def passes_after(self, shaft, event):
        later = (each for each in self.inspections(shaft) if each.kind != "regrease" and each.when > event.when)
        return [each for each in later if (not each.failed or each.mended_on) and not self.was_damaged(shaft, each.day)]

    def faults(self, shaft):
        found = {each.severity for each in self.inspections(shaft) if each.failed and self.closed_on(each) == STILL}
        at_the_shop = [each for each in [*self.all("repair"), *self.all("balance")] if each.subject == shaft]
        last = max(at_the_shop, key=lambda each: each.when, default=None)
        if last and (last.what == "repair" or last.failed):
            found.add("unbalanced")
        return found - {"lesser"}

    def is_noisy(self, fitting):
        """The shaft was on a noisy vehicle and has not passed since, or it took the place of one that has not."""
        for event in (each for each in self.all("event") if each.kind == "noise"):
            on_board = [each for each in self.all_fittings() if each.place.vehicle == event.subject]
            heard = [each for each in on_board if each.since <= event.day <= each.until]
            if any(each.shaft == fitting.shaft for each in heard) and not self.passes_after(fitting.shaft, event):
                return True
            here = [each for each in on_board if each.place == fitting.place and each.until >= event.day]
            if any(each in heard for each in here) and not any(self.clears(each, event, heard) for each in here):
                return True
        return False

    def clears(self, fitting, event, heard):
        passes = self.passes_after(fitting.shaft, event)
        return any(fitting in heard or each.day >= fitting.since for each in passes)

    def dangers(self, vehicle):
        if vehicle in self.sold:
            return set()
        found = set()
        for place in {each.place for each in self.all_fittings() if each.place.vehicle == vehicle}:
            if fitting := self.occupant(place):
                found |= self.faults(fitting.shaft) | ({"noise"} if self.is_noisy(fitting) else set())
            else:
                found.add("no-shaft")
        return found
